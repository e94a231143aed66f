// The step of soft decimation that follows each sweep: every code bit gets a field that points the
// way of its own bias, in place of the field that it had. Each engine's number format has its own.
#pragma once

#include <cstdint>

#include "ldgmrd/simd/level.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd {

// tanh(field) moves the part `relaxation` of the way to linear m + cubic m³ + ninth m⁹ + noise.
struct Reinforcement {
  double linear;
  double cubic;
  double ninth;
  double relaxation;
};
// The limit on tanh(field).
constexpr float kLargestPull = 0.95F;
// The rows of noise, which are used over and over.
constexpr uint32_t kNoiseRows = 64;

// Rows of code bits as Layered holds them.
struct RatioRows {
  FloatRow* ratios;  // (1 + m) / (1 − m)
  FloatRow* fields;  // tanh of the field that each ratio includes
  const FloatRow* noise;
  uint32_t rows;
};

// Whole bundles of columns as Lifted holds them. Reinforcement leaves them unturned.
struct TotalRows {
  DoubledRow* totals;
  const uint32_t* unturned;
  ShortRow* fields;       // that each total includes
  const ShortRow* noise;  // as fields
  uint32_t first;
  uint32_t end;
};

// A Reinforcement for each lane: three slopes and a fraction, as in fixed_point.h.
struct LanePulls {
  ShortRow linear;
  ShortRow cubic;
  ShortRow ninth;
  ShortRow relaxation;
};

// Σ m².
LDGMRD_DECLARE_KERNEL(double sum_ratio_squares(const RatioRows& bits))
LDGMRD_DECLARE_KERNEL(void reinforce_ratios(const RatioRows& bits, Reinforcement shape))

// Σ m² in each lane, as fractions, over whole bundles of columns.
LDGMRD_DECLARE_KERNEL(IndexRow sum_total_squares(const DoubledRow* totals, uint32_t count))
LDGMRD_DECLARE_KERNEL(void reinforce_totals(const TotalRows& bits, const LanePulls& pulls))

}  // namespace ldgmrd
