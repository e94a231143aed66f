// From the gaps of a plane to the problem that an encoder is given.
#pragma once

#include <cstdint>

#include "ldgmrd/simd/level.h"

namespace ldgmrd {

// A weight is the size of a gap, up to this. Heavier ones change no decision.
constexpr float kHeaviestGap = 24;

// Sums over the values, as an ideal encoder would choose their bits.
struct GapSums {
  double weight;
  double entropy;  // in nats
  double square;   // of the bit's mean, if it is ±1
};
LDGMRD_DECLARE_KERNEL(GapSums sum_gaps(const float* gaps, uint32_t count))

// The source is the cheaper bit plus the dither, and the weights are scaled.
LDGMRD_DECLARE_KERNEL(void split_gaps(const float* gaps, const uint8_t* dither, uint32_t count,
                                      float scale, uint8_t* source, double* weights))

}  // namespace ldgmrd
