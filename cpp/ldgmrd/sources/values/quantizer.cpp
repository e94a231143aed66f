#include "ldgmrd/sources/values/quantizer.h"

#include <cmath>
#include <utility>

#include "ldgmrd/sources/values/value_kernels.h"

namespace ldgmrd::sources {
namespace {

// 2^7 cells to a step lose 0.0002 dB, and each halving four times as much.
constexpr uint32_t kMostCellBits = 7;
constexpr uint32_t kLeastCellBits = 5;

uint32_t cell_bits_for(size_t entries, size_t values) {
  uint32_t bits = kMostCellBits;
  while (bits > kLeastCellBits && entries << bits > values / 2) --bits;
  return bits;
}

}  // namespace

Quantizer::Quantizer(const Codebooks& books, double noise, std::vector<double> values)
    : books_(books),
      stiffness_(books.stiffness(noise)),
      values_(std::move(values)),
      cells_(values_.size()),
      cell_bits_(cell_bits_for(books.entries.size(), values_.size())),
      origin_(static_cast<int64_t>(books.centre / books.lattice.step) & -int64_t{kMaxLabels}) {
  const CellGrid grid{books.lattice.on_grid(origin_), 1 / books.lattice.step,
                      static_cast<double>(1U << cell_bits_)};
  LDGMRD_KERNEL(find_cells)(values_.data(), values_.size(), grid, cells_.data());
  tabulate_period();
  if (books.entries.empty()) return;
  const double ends[] = {books.low, books.high};
  int32_t cells[2];
  LDGMRD_KERNEL(find_cells)(ends, 2, grid, cells);
  core_start_ = cells[0];
  core_cells_ = static_cast<uint32_t>(cells[1] - cells[0]) + 1;
  tabulate_core();
}

void Quantizer::add_row(const Gaps& gaps, int32_t cell,
                        const std::array<int64_t, kMaxLabels>& indices) {
  first_gaps_.push_back(gaps.first);
  second_gaps_.push_back(gaps.second);
  auto& ahead = ahead_.emplace_back();
  for (uint32_t label = 0; label < books_.lattice.labels(); ++label) {
    ahead[label] = static_cast<int16_t>(indices[label] - (cell >> cell_bits_));
  }
}

void Quantizer::tabulate_period() {
  const Lattice& lattice = books_.lattice;
  for (int32_t cell = 0; cell < static_cast<int32_t>(lattice.labels() << cell_bits_); ++cell) {
    const double value = lattice.on_grid(0) + (cell + 0.5) / (1U << cell_bits_) * lattice.step;
    const Neighbours near(books_, value);
    std::array<int64_t, kMaxLabels> indices{};
    for (uint32_t label = 0; label < lattice.labels(); ++label) indices[label] = near.index(label);
    add_row(near.gaps(stiffness_), cell, indices);
  }
}

void Quantizer::tabulate_core() {
  const Lattice& lattice = books_.lattice;
  const Choices& choices = Choices::table();
  const Cheapest cheapest(books_.entries, lattice.labels(), stiffness_);
  std::array<const Cheapest::Reach*, kMaxLabels> reaches{};
  for (uint32_t label = 0; label < lattice.labels(); ++label) {
    reaches[label] = cheapest.leftmost(label);
  }
  const double start = books_.place(lattice.on_grid(origin_));
  const double apart = lattice.step / books_.unit / (1U << cell_bits_);
  for (uint32_t k = 0; k < core_cells_; ++k) {
    const int32_t cell = core_start_ + static_cast<int32_t>(k);
    ByLabel nats{};
    std::array<int64_t, kMaxLabels> indices{};
    for (uint32_t label = 0; label < lattice.labels(); ++label) {
      nats[label] = cheapest.advance(reaches[label], start + (cell + 0.5) * apart);
      indices[label] = books_.first_entry + reaches[label]->entry - origin_;
    }
    add_row({nats, lattice.planes, choices}, cell, indices);
  }
}

template <class Tabled, class Alone>
void Quantizer::for_each_value(const Tabled& tabled, const Alone& alone) const {
  const uint32_t period = books_.lattice.labels() << cell_bits_;
  // Points that the type rounds have no period.
  const int32_t reach = books_.rounds ? 0 : kFarthestCell;
  const int32_t core_start = core_start_;
  const uint32_t core_cells = core_cells_;
  const int32_t* cells = cells_.data();
  for (size_t k = 0, count = cells_.size(); k < count; ++k) {
    const int32_t cell = cells[k];
    if (const auto inside = static_cast<uint32_t>(cell - core_start); inside < core_cells) {
      tabled(k, period + inside, cell);
    } else if (std::abs(cell) < reach) {
      tabled(k, static_cast<uint32_t>(cell) & (period - 1), cell);
    } else {
      alone(k);
    }
  }
}

void Quantizer::gaps(uint32_t plane, const uint8_t* labels, float* out) const {
  const auto gaps_of = [&](size_t k) { return Neighbours(books_, values_[k]).gaps(stiffness_); };
  if (plane == 0) {
    for_each_value([=, gaps = first_gaps_.data()](size_t k, uint32_t row,
                                                  int32_t /*cell*/) { out[k] = gaps[row]; },
                   [&](size_t k) { out[k] = gaps_of(k).first; });
    return;
  }
  for_each_value([=, gaps = second_gaps_.data()](
                     size_t k, uint32_t row, int32_t /*cell*/) { out[k] = gaps[row][labels[k]]; },
                 [&](size_t k) { out[k] = gaps_of(k).second[labels[k]]; });
}

void Quantizer::indices(const uint8_t* labels, int64_t* out) const {
  const auto tabled = [=, ahead = ahead_.data(), origin = origin_, bits = cell_bits_](
                          size_t k, uint32_t row, int32_t cell) {
    out[k] = origin + (cell >> bits) + ahead[row][labels[k]];
  };
  for_each_value(tabled,
                 [&](size_t k) { out[k] = Neighbours(books_, values_[k]).index(labels[k]); });
}

}  // namespace ldgmrd::sources
