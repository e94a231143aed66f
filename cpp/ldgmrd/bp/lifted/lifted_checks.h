// The checks of a LiftedPlan with their couplings and messages, apart from the totals that they act
// on.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/lifted/lifted_plan.h"
#include "ldgmrd/bp/source_block.h"

namespace ldgmrd {

// A field whose tanh is 1, with room to double.
constexpr int16_t kCertain = INT16_MAX / 2;
// From here on the totals are fetched ahead, as the messages push them out of the second cache.
constexpr uint32_t kCachedColumns = 3U << 10;

// Whether the block gets the cheaper rule, that for couplings of one size.
bool is_even(const Block& block, uint32_t source_bits);

class LiftedChecks {
 public:
  // All messages start at zero.
  LiftedChecks(const LiftedPlan& plan, const Block& block, uint32_t source_bits, bool even,
               const Progress& progress);

  // Brings the checks of up to this degree into the sweeps, and returns how many of the plan's
  // edges are now awake. None are at first.
  size_t wake(uint32_t degree);
  // Updates the checks that are awake, with β times a factor from 0 to 2.
  void sweep(double beta_factor, DoubledRow* totals, std::vector<DoubledRow>& scratch);

 private:
  const LiftedPlan& plan_;
  Progress progress_;
  double beta_;
  bool even_;
  size_t awake_groups_ = 0;
  std::vector<ShortRow> couplings_;
  std::vector<ShortRow> messages_;
};

}  // namespace ldgmrd
