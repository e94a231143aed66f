#include "ldgmrd/sources/entropy/integers.h"

#include <algorithm>
#include <array>
#include <utility>

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kGuideBits = 10;

// How one value is written: perhaps a symbol, and perhaps plain bits.
struct Spelling {
  uint32_t slot = 0;
  uint32_t slots = 0;
  uint32_t bits = 0;
  uint64_t within = 0;

  void write(Writer& writer) const {
    if (slots > 0) writer.symbol(slot, slots);
    if (bits > 0) writer.bits(within, bits);
  }
};

// The spans of a distribution, as far as they hold values with the given lowest bits.
class CellTable {
 public:
  CellTable(const Spans& spans, uint32_t known_bits, uint64_t known)
      : base_(spans.base),
        known_bits_(known_bits),
        guide_shift_(spans.depth > kGuideBits ? spans.depth - kGuideBits : 0) {
    std::vector<double> weights;
    for (const Span& span : spans.list) {
      const uint64_t skip = spans.skip(span, known_bits, known);
      if (skip >> span.depth != 0) continue;
      cells_.push_back({span.start + skip, 0, span.depth - std::min(span.depth, known_bits)});
      weights.push_back(span.share(known_bits));
    }
    double total = 0;
    for (const double weight : weights) total += weight;
    const double spare = kSlots - static_cast<double>(cells_.size());
    uint32_t slot = 0;
    for (size_t k = 0; k < cells_.size(); ++k) {
      cells_[k].slot = slot;
      slot += 1 + static_cast<uint32_t>(weights[k] / total * spare);
    }
    cells_.push_back({UINT64_MAX, slot, 0});

    uint32_t by_slot = 0;
    uint32_t by_value = 0;
    for (uint32_t k = 0; k < guide_.size(); ++k) {
      const auto ahead = [&](uint32_t cell) { return cell + 2 < cells_.size(); };
      while (ahead(by_slot) && cells_[by_slot + 1].slot <= k << (kSlotBits - kGuideBits)) ++by_slot;
      while (ahead(by_value) && cells_[by_value + 1].first >> guide_shift_ < k) ++by_value;
      guide_[k] = {by_slot, by_value};
    }
  }

  Spelling spelling(int64_t value) const {
    const uint64_t offset = static_cast<uint64_t>(value) - base_;
    const Guide* guide = &guide_[offset >> guide_shift_];
    const Cell* cell = &cells_[guide[0].by_value];
    for (uint32_t left = guide[1].by_value - guide[0].by_value; left > 0; left /= 2) {
      const uint32_t step = (left + 1) / 2;
      cell += cell[step].first <= offset ? step : 0;
    }
    return {cell->slot, cells_.size() > 2 ? cell[1].slot - cell->slot : 0, cell->bits,
            (offset - cell->first) >> known_bits_};
  }

  int64_t read(Reader& reader) const {
    const Cell* cell = cells_.data();
    if (cells_.size() > 2) {
      const uint32_t slot = reader.slot();
      const Guide* guide = &guide_[slot >> (kSlotBits - kGuideBits)];
      cell += guide[0].by_slot;
      if (slot >= cell[1].slot) {
        if (slot >= cells_.back().slot) invalid("a block holds a symbol that its model lacks");
        cell = std::partition_point(cell + 1, &cells_[guide[1].by_slot],
                                    [&](const Cell& c) { return (&c)[1].slot <= slot; });
      }
      reader.symbol(cell->slot, cell[1].slot - cell->slot);
    } else if (cells_.size() == 1) {
      invalid("a block holds a value that its model lacks");
    }
    const uint64_t within = cell->bits > 0 ? reader.bits(cell->bits) << known_bits_ : 0;
    return static_cast<int64_t>(base_ + cell->first + within);
  }

 private:
  struct Cell {
    uint64_t first;  // its first value, less the base
    uint32_t slot;   // its first one
    uint32_t bits;   // that choose among its values
  };
  struct Guide {
    uint32_t by_slot;
    uint32_t by_value;
  };

  uint64_t base_;
  uint32_t known_bits_;
  uint32_t guide_shift_;
  std::vector<Cell> cells_;  // with one more, where the last ends
  std::array<Guide, (1U << kGuideBits) + 1> guide_{};
};

std::vector<CellTable> tables_of(const Spans& spans, uint32_t known_bits) {
  std::vector<CellTable> tables;
  tables.reserve(1U << known_bits);
  for (uint32_t known = 0; known < 1U << known_bits; ++known) {
    tables.emplace_back(spans, known_bits, known);
  }
  return tables;
}

}  // namespace

IntegerCode::IntegerCode(std::vector<Count> counts, uint32_t known_bits)
    : counts_(std::move(counts)), known_bits_(known_bits) {
  FittedDistribution fitted = fit_distribution(counts_);
  tree_ = std::move(fitted.distribution);
  model_bits_ = 1 + fitted.model_bits;
  data_bits_ = known_bits == 0 ? fitted.data_bits : tree_.spans().bits(counts_, known_bits);
  const std::optional<FittedBell> bell = fit_bell(counts_, known_bits);
  if (!bell || 1 + bell->bell.bits() + bell->data_bits >= bits()) return;
  bell_ = bell->bell;
  model_bits_ = 1 + bell->bell.bits();
  data_bits_ = bell->data_bits;
}

void IntegerCode::write(Writer& writer, const std::vector<int64_t>& values) const {
  writer.bits(bell_ ? 1 : 0, 1);
  bell_ ? bell_->write(writer) : tree_.write(writer);
  const std::vector<CellTable> tables =
      tables_of(bell_ ? bell_->spans() : tree_.spans(), known_bits_);
  const auto spelling = [&, mask = (1 << known_bits_) - 1](int64_t value) {
    return tables[value & mask].spelling(value);
  };
  writer.expect_symbols(values.size());
  const int64_t least = counts_.front().value;
  const uint64_t range = static_cast<uint64_t>(counts_.back().value) - static_cast<uint64_t>(least);
  if (range >= values.size() / 4) {
    for (const int64_t value : values) spelling(value).write(writer);
    return;
  }
  std::vector<Spelling> known(range + 1);
  for (const Count& count : counts_) known[count.value - least] = spelling(count.value);
  const Spelling* first = known.data();
  for (const int64_t value : values) first[value - least].write(writer);
}

void write_integers(Writer& writer, const std::vector<int64_t>& values, uint32_t known_bits) {
  if (!values.empty()) IntegerCode(counts_of(values), known_bits).write(writer, values);
}

void read_integers(Reader& reader, std::vector<int64_t>& values, uint32_t known_bits) {
  if (values.empty()) return;
  const bool bell = reader.version() != Version::two && reader.bits(1) == 1;
  const std::vector<CellTable> tables =
      tables_of(bell ? Bell::read(reader).spans() : Distribution::read(reader).spans(), known_bits);
  Reader local = reader;  // which the compiler can keep in registers
  for (int64_t& value : values) value = tables[value].read(local);
  reader = local;
}

}  // namespace ldgmrd::sources
