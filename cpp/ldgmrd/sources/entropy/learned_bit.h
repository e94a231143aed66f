// Single bits under probabilities that are learned in integers. A model is written once, as a
// template over BitWriter and BitReader: both are called with the true bit, which the reader
// ignores, and both give it back.
#pragma once

#include <cstdint>

#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

struct LearnedBit {
  static constexpr uint32_t kLongestMemory = 1023;

  uint32_t zero = 1U << 31;  // the probability of a 0, of 2³²
  uint32_t seen = 0;

  uint32_t zero_slots() const { return zero >> (32 - kSlotBits) | 1; }
  void learn(bool bit) {
    const uint32_t step = (bit ? zero : ~zero) / (seen + 2);
    zero = bit ? zero - step : zero + step;
    seen += seen < kLongestMemory ? 1 : 0;
  }
};

struct BitWriter {
  Writer& writer;

  bool operator()(uint32_t zero_slots, bool bit) const {
    writer.symbol(bit ? zero_slots : 0, bit ? kSlots - zero_slots : zero_slots);
    return bit;
  }
  uint64_t bits(uint64_t value, uint32_t count) const {
    writer.bits(value, count);
    return value;
  }
  uint64_t number(uint64_t value) const {
    writer.number(value);
    return value;
  }
};

struct BitReader {
  Reader& reader;

  bool operator()(uint32_t zero_slots, bool /*bit*/) const {
    const bool bit = reader.slot() >= zero_slots;
    reader.symbol(bit ? zero_slots : 0, bit ? kSlots - zero_slots : zero_slots);
    return bit;
  }
  uint64_t bits(uint64_t /*value*/, uint32_t count) const { return reader.bits(count); }
  uint64_t number(uint64_t /*value*/) const { return reader.number(); }
};

template <class Coder>
[[gnu::always_inline]] inline bool code_bit(const Coder& coder, LearnedBit& model, bool bit) {
  bit = coder(model.zero_slots(), bit);
  model.learn(bit);
  return bit;
}

// A rare context starts from a common one, its parent, and teaches that while it is young.
template <class Coder>
[[gnu::always_inline]] inline bool code_bit(const Coder& coder, LearnedBit& model,
                                            LearnedBit& parent, bool bit) {
  constexpr uint32_t kInherited = 3;
  constexpr uint32_t kYouth = 32;
  if (model.seen == 0) model = {parent.zero, parent.seen < kInherited ? parent.seen : kInherited};
  bit = code_bit(coder, model, bit);
  if (model.seen <= kYouth) parent.learn(bit);
  return bit;
}

}  // namespace ldgmrd::sources
