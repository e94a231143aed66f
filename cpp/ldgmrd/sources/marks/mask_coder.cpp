#include "ldgmrd/sources/marks/mask_coder.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "ldgmrd/sources/entropy/counts.h"
#include "ldgmrd/sources/entropy/learned_bit.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kMaskCodeBits = 2;
constexpr uint32_t kSparseMask = 64;  // With fewer than one entry in so many, gaps are coded.
constexpr uint32_t kTooFewForRegions = 4;
constexpr uint32_t kCalmSpan = 32;

// Planes, rows and places back, the most telling first. The entry just before comes ahead of them.
constexpr size_t kMaskNeighbours = 12;
constexpr size_t kParentNeighbours = 5;
constexpr int8_t kMaskNeighbourhoods[2][kMaskNeighbours][3] = {{{0, 1, 0},
                                                                {0, 1, -1},
                                                                {0, 1, 1},
                                                                {0, 0, 2},
                                                                {0, 2, 0},
                                                                {0, 1, -2},
                                                                {0, 1, 2},
                                                                {0, 2, -1},
                                                                {0, 2, 1},
                                                                {0, 0, 3},
                                                                {0, 2, -2},
                                                                {0, 1, -3}},
                                                               {{0, 1, 0},
                                                                {1, 0, 0},
                                                                {0, 1, -1},
                                                                {1, 0, -1},
                                                                {1, -1, 0},
                                                                {1, 0, 1},
                                                                {1, 1, 0},
                                                                {0, 1, 1},
                                                                {0, 0, 2},
                                                                {0, 2, 0},
                                                                {2, 0, 0},
                                                                {1, 1, -1}}};

// 0, and the labels that are still to come.
bool is_open(uint8_t own, uint8_t label) { return static_cast<uint8_t>(own - 1) >= label - 1; }

struct MaskCounts {
  uint32_t open = 0;
  uint32_t marked = 0;

  explicit MaskCounts(const Mask& mask) {
    uint32_t opens = 0;
    uint32_t marks = 0;
    for (size_t k = 0; k < mask.grid.count; ++k) {
      opens += is_open(mask.labels[k], mask.label) ? 1 : 0;
      marks += mask.labels[k] == mask.label ? 1 : 0;
    }
    open = opens;
    marked = marks;
  }
};

uint32_t gap_shift(uint32_t count, uint32_t marked) { return bit_length(count / marked) - 1; }

uint32_t scattered_zero_slots(uint32_t open, uint32_t marked) {
  return static_cast<uint32_t>(uint64_t{open - marked} * kSlots / open);
}

// A 0 or 1 for each entry, after a margin of zeros.
class RegionModel {
 public:
  explicit RegionModel(const TileGrid& grid)
      : grid_(grid), room_(margin() + size_t{grid.count}), models_(2U << kMaskNeighbours) {
    for (size_t k = 0; k < kMaskNeighbours; ++k) {
      const int8_t* at = kMaskNeighbourhoods[grid.plane > 0 ? 1 : 0][k];
      back_[k] = grid.back(at[0], at[1], at[2]);
    }
  }

  uint8_t* bits() { return room_.data() + margin(); }

  // A span whose known neighbours are all alike starts with a bit that says if it is like them.
  template <class Coder>
  void code(const Coder& coder, const uint8_t* labels, uint8_t label) {
    for (uint32_t first = 0; first < grid_.count; first += kCalmSpan) {
      const uint32_t count = std::min(kCalmSpan, grid_.count - first);
      uint8_t* span = bits() + first;
      const uint8_t usual = span[-1];
      const auto all_usual = [&](const uint8_t* from, size_t length) {
        return std::memchr(from, 1 - usual, length) == nullptr;
      };
      const auto calm_at = [&](uint32_t back) {
        return back == 0 || all_usual(span - back - 1, std::min(back + 1, count + 2));
      };
      if (calm_at(grid_.row) && calm_at(grid_.plane) &&
          !code_bit(coder, calm_[usual], !all_usual(span, count))) {
        std::memset(span, usual, count);
        continue;
      }
      for (uint32_t k = 0; k < count; ++k) {
        if (!is_open(labels[first + k], label)) continue;
        const uint8_t* at = span + k;
        uint32_t context = at[-1];
        for (const uint32_t back : back_) context = 2 * context + *(at - back);
        LearnedBit& parent = parents_[context >> (kMaskNeighbours - kParentNeighbours)];
        span[k] = code_bit(coder, models_[context], parent, span[k] != 0) ? 1 : 0;
      }
    }
  }

 private:
  size_t margin() const { return grid_.back(2, 2, 4); }

  TileGrid grid_;
  std::vector<uint8_t> room_;
  std::array<uint32_t, kMaskNeighbours> back_{};
  std::vector<LearnedBit> models_;
  std::array<LearnedBit, 2U << kParentNeighbours> parents_{};
  std::array<LearnedBit, 2> calm_{};
};

void write_gaps(Writer& writer, const Mask& mask, uint32_t marked) {
  const uint32_t shift = gap_shift(mask.grid.count, marked);
  const uint8_t* next = mask.labels;
  for (; marked > 0; --marked) {
    const auto* at = static_cast<const uint8_t*>(
        std::memchr(next, mask.label, mask.labels + mask.grid.count - next));
    for (auto high = (at - next) >> shift; high > 0; --high) writer.bits(0, 1);
    writer.bits(1, 1);
    writer.bits(at - next, shift);
    next = at + 1;
  }
}

double mask_bits(const Mask& mask, MaskCode code) {
  Writer writer;
  write_mask(writer, mask, code);
  return 8 * static_cast<double>(writer.bytes().size());
}

}  // namespace

MaskPlan plan_mask(const Mask& mask) {
  const MaskCounts counts(mask);
  if (counts.marked == counts.open) return {MaskCode::all, kMaskCodeBits};
  MaskPlan plan{MaskCode::scattered, kMaskCodeBits + number_bits(counts.marked) +
                                         entropy_bits(counts.marked, counts.open - counts.marked)};
  if (counts.marked <= std::max(mask.grid.count / kSparseMask, kTooFewForRegions))
    plan = {MaskCode::gaps, mask_bits(mask, MaskCode::gaps)};
  if (counts.marked <= kTooFewForRegions) return plan;
  const double as_regions = mask_bits(mask, MaskCode::regions);
  return as_regions < plan.bits ? MaskPlan{MaskCode::regions, as_regions} : plan;
}

void write_mask(Writer& writer, const Mask& mask, MaskCode code) {
  writer.bits(static_cast<uint64_t>(code), kMaskCodeBits);
  if (code == MaskCode::all) return;
  const uint32_t count = mask.grid.count;
  const uint8_t* labels = mask.labels;
  const uint8_t label = mask.label;
  if (code == MaskCode::regions) {
    RegionModel model(mask.grid);
    std::transform(labels, labels + count, model.bits(), [=](uint8_t own) { return own == label; });
    model.code(BitWriter{writer}, labels, label);
    return;
  }
  const MaskCounts counts(mask);
  writer.number(counts.marked - 1);
  if (code == MaskCode::gaps) return write_gaps(writer, mask, counts.marked);
  const uint32_t zero_slots = scattered_zero_slots(counts.open, counts.marked);
  writer.expect_symbols(counts.open);
  for (uint32_t k = 0; k < count; ++k) {
    if (is_open(labels[k], label)) BitWriter{writer}(zero_slots, labels[k] == label);
  }
}

uint32_t read_mask(Reader& reader, const TileGrid& grid, uint8_t label, uint8_t* labels) {
  const auto code = static_cast<MaskCode>(reader.bits(kMaskCodeBits));
  const uint32_t count = grid.count;
  const auto take = [=](const auto& has) {
    for (size_t k = 0; k < count; ++k) labels[k] = labels[k] == 0 && has(k) ? label : labels[k];
  };
  if (code == MaskCode::all) {
    take([](size_t) { return true; });
  } else if (code == MaskCode::regions) {
    RegionModel model(grid);
    model.code(BitReader{reader}, labels, label);
    const uint8_t* bits = model.bits();
    for (size_t k = 0; k < count; ++k) labels[k] |= ((labels[k] == 0) & (bits[k] != 0)) ? label : 0;
  } else if (const auto marked = static_cast<uint32_t>(reader.number(count - 1) + 1);
             code == MaskCode::scattered) {
    const auto open = static_cast<uint32_t>(std::count(labels, labels + count, 0));
    if (marked >= open) invalid("a mask has too many entries");
    const uint32_t zero_slots = scattered_zero_slots(open, marked);
    take([&](size_t) { return BitReader{reader}(zero_slots, false); });
  } else {
    const uint32_t shift = gap_shift(count, marked);
    for (uint64_t place = 0, left = marked; left > 0; --left) {
      while (reader.bits(1) == 0) place += uint64_t{1} << shift;
      place += reader.bits(shift);
      if (place >= count || labels[place] != 0) invalid("a mask has an entry out of place");
      labels[place++] = label;
    }
  }
  return static_cast<uint32_t>(std::count(labels, labels + count, label));
}

}  // namespace ldgmrd::sources
