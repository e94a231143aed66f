// The vector kernel for lifted graphs. One base edge is one row of 16 edges, and reaching its code
// bits takes a rotation, not a gather. The numbers are those of fixed_point.h.
#pragma once

#include <cstdint>

#include "ldgmrd/simd/level.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd {

// A bundle is this many slots, which are updated side by side and share no column. A slot holds a
// base row, or a piece of a long one.
constexpr uint32_t kSlots = 8;
// The kernel prefetches for this many edges past its last one, so they must exist.
constexpr uint32_t kLookahead = 8 * kSlots;

// Up to this β, equal weights get the cheaper rule.
constexpr double kLargestEvenCoupling = 1.25;

// The messages of checks whose couplings all have one size.
struct EvenCurves {
  static constexpr int kShift = 3;
  // Degree 2 sends x (slope − bend |x|), where x is the cavity, held within ±knee, << kShift.
  int16_t knee;
  int16_t slope;
  int16_t bend;
  // Higher degrees send c (linear + cubic c²), where c is the product of the magnetizations.
  int16_t linear;
  int16_t cubic;
};

// Bundles of base rows of one degree, as in LiftedPlan::Group.
struct LiftedRun {
  uint32_t degree;
  uint32_t pieces;
  uint32_t length;
  uint32_t bundles;
  const ShortRow* couplings;  // one for each slot
  const uint32_t* edges;      // as in LiftedPlan
  ShortRow* messages;         // β η̂
  DoubledRow* scratch;        // kScratchRows × length
  bool distant;               // whether the totals are too many to stay in the cache
  bool even;
  EvenCurves curves;    // if even
  int16_t half_factor;  // if not: half of the factor on every coupling, as a fraction
};
constexpr uint32_t kScratchRows = 2 * kSlots;

// Updates the checks in order, and with them the total field β η of each code bit.
LDGMRD_DECLARE_KERNEL(void sweep_lifted(const LiftedRun& run, DoubledRow* totals))
// Reads whole bundles of columns at these offsets, and writes them back as read.
LDGMRD_DECLARE_KERNEL(void unturn_totals(DoubledRow* totals, const uint32_t* offsets,
                                         uint32_t count))

}  // namespace ldgmrd
