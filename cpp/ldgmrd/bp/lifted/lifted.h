// Layered BP on a lifted graph, in the 16-bit integers of fixed_point.h. One block fills the lanes.
// A total is β times the paper's (21), so the second line of its (20) is one subtraction.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/lifted/lifted_checks.h"

namespace ldgmrd {

class Lifted {
 public:
  // All totals and messages start at zero.
  Lifted(const Graph& graph, const LiftedPlan& plan, const Block& block, const Progress& progress);

  // Brings the checks of up to this degree into the sweeps. None are at first.
  void wake(uint32_t degree);
  // Updates the checks that are awake, with β times a factor from 0 to 2. The columns must be
  // unturned before it, and are turned after it.
  void sweep(double beta_factor);
  // For each column, the offset at which to read it unturned after the last sweep. Whoever reads it
  // there and writes it back, as reinforcement does, has made it ready for the next.
  const uint32_t* unturned() const { return unturned_.data(); }

  // β η for each column. It is the sum of the messages and of whatever the caller has added.
  DoubledRow* totals() { return totals_.data(); }
  // The code bits that the totals favour. The columns must be unturned.
  std::vector<uint8_t> decisions() const;

 private:
  const Graph& graph_;
  const LiftedPlan& plan_;
  Progress progress_;
  LiftedChecks checks_;
  size_t awake_edges_ = 0;
  std::vector<DoubledRow> totals_;
  std::vector<uint32_t> unturned_;
  std::vector<DoubledRow> scratch_;
};

}  // namespace ldgmrd
