// The formulas that the kernels of a field's decoder share with those of its encoder.
// For *.kernel.cpp only.
#pragma once

#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/fields/context_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL::contexts {

LDGMRD_INLINE Floats at(const float* from) { return read<Floats>(from); }
LDGMRD_INLINE Ints at(const int32_t* from) { return read<Ints>(from); }
LDGMRD_INLINE Ints at(const uint32_t* from) { return read<Ints>(from); }
template <class Vector>
LDGMRD_INLINE void put(void* to, Vector value) {
  __builtin_memcpy(to, &value, sizeof value);
}

LDGMRD_INLINE Lanes every_part(Floats x) {
  return by_part([&](uint32_t) { return x; });
}
LDGMRD_INLINE Floats at_most(Floats x, float most) { return min(every_part(x), most).part[0]; }
LDGMRD_INLINE Floats at_least(Floats x, float least) { return max(every_part(x), least).part[0]; }
LDGMRD_INLINE Floats within(Floats x, float limit) { return at_most(at_least(x, -limit), limit); }
LDGMRD_INLINE Floats size_of(Floats x) { return Floats(Ints(x) & INT32_MAX); }
LDGMRD_INLINE Floats where(Ints mask, Floats x) { return Floats(Ints(x) & mask); }
LDGMRD_INLINE Ints truncated(Floats x) { return __builtin_convertvector(x, Ints); }
LDGMRD_INLINE Floats floats(Ints x) { return __builtin_convertvector(x, Floats); }

// Bit first + k is set if lane k of x exceeds the limit.
LDGMRD_INLINE uint64_t bits_above(Floats x, float limit, uint32_t first) {
  return uint64_t{greater_mask(every_part(x), limit) & ((1U << kWidth) - 1)} << first;
}

LDGMRD_INLINE Ints places_from(uint32_t first) {
  Ints places;
  for (uint32_t lane = 0; lane < kWidth; ++lane) places[lane] = static_cast<int32_t>(lane);
  return places + static_cast<int32_t>(first);
}
LDGMRD_INLINE Ints inside(const ContextRun& run, uint32_t first) {
  return places_from(first) < static_cast<int32_t>(run.count);
}
LDGMRD_INLINE Ints odd_places() { return -(places_from(0) & 1); }

LDGMRD_INLINE float size_weight(const ContextRun& run, uint32_t feature) {
  return read<float>(&run.weights.size[feature]);
}

// Past the end of a run, its last even place stands in for the next two.
LDGMRD_INLINE void extend_evens(float* sizes, uint32_t count) {
  float* last = sizes + ((count - 1) & ~1U);
  last[2] = last[4] = *last;
}
LDGMRD_INLINE Floats pair_at(const float* sizes, int apart) {
  return at(sizes - apart) + at(sizes + apart);
}
LDGMRD_INLINE Floats means_at(const ContextRun& run, const float* sizes, uint32_t k) {
  const Floats expected = at(run.expected + k);
  const Floats better = expected * size_weight(run, kSizeFeatures) +
                        pair_at(sizes + k, 1) * size_weight(run, kSizeFeatures + 1) +
                        pair_at(sizes + k, 3) * size_weight(run, kSizeFeatures + 2);
  return odd_places() ? better : expected;
}

struct Classes {
  Ints tables;  // of label 0
  Ints shifts;

  Classes(Floats means, uint32_t labels) {
    constexpr int kLongestShift = 56;
    const Ints number = (Ints(means) >> 21) - (4 * 127 - kClassesBelowOne);
    const int first = first_shifted_class(labels);
    const Ints above = number - first;
    const Ints plain = above < 0;
    tables = (plain ? number & (number > 0) : first + (above & 3)) << (labels - 1);
    shifts = ((above >> 2) + 1) & ~plain;
    shifts = shifts < kLongestShift ? shifts : kLongestShift;
  }
  // With plain bits, the labels differ too little to have a table each.
  Ints of(Ints labels) const { return tables + (labels & (shifts == 0)); }
};

// A point lies off its multiple: outwards if that is the first of its codebook and little is
// expected, and else a little inwards.
class Moves {
 public:
  Moves(uint32_t labels, Floats means)
      : of_one_(labels == 1 ? 0.0625F : 0.5F), of_two_(labels == 1 ? 0 : 0.8F) {
    means = at_most(means, 1024);
    share_ = 1.F / (1.F + means * (16.F + means * 10.F));
    inwards_ = means * 0.5F;
  }

  Floats point(Floats multiple) const {
    const Floats outwards =
        where(multiple == 1, of_one_ - Floats{}) + where(multiple == 2, of_two_ - Floats{});
    return multiple + where(multiple > 0, (outwards - inwards_) * share_);
  }

 private:
  float of_one_;
  float of_two_;
  Floats share_;
  Floats inwards_;
};

}  // namespace ldgmrd::LDGMRD_LEVEL::contexts
