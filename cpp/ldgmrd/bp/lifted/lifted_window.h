// Lifted's BP on the slices of a chain that a window holds. Code bits are numbered by their places
// in the buffer of WindowShape, and a range of them is whole bundles of columns.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "ldgmrd/bp/chain_slices.h"
#include "ldgmrd/bp/lifted/lifted_checks.h"

namespace ldgmrd {

class LiftedWindow {
 public:
  LiftedWindow(const Graph& graph, const Block& block, uint32_t held_bits,
               const Progress& progress);

  // Slices leave in the order in which they came, and their last messages stay in the totals. The
  // columns must be unturned.
  void admit(const SliceChecks& checks);
  void retire();
  // As Lifted::sweep(), with a factor for each slice from the oldest on.
  void sweep(const double* beta_factors);
  // Readies code bits for the next sweep, where no reinforcement does that.
  void unturn(uint32_t first, uint32_t count);
  // Makes unturned code bits certain of what they favour, and writes that to `bits`.
  void fix(uint32_t first, uint32_t count, uint8_t* bits);

  const uint32_t* unturned() const { return unturned_.data(); }
  DoubledRow* totals() { return totals_.data(); }

 private:
  struct Slice {
    Slice(const SliceChecks& from, bool even, const Progress& progress);

    LiftedPlan plan;
    std::vector<uint32_t> offsets;  // the plan's edges before they were linked
    LiftedChecks checks;
  };

  void link_slices();

  Progress progress_;
  bool even_;
  bool linked_ = false;
  uint32_t columns_;
  std::deque<Slice> slices_;
  std::vector<DoubledRow> totals_;
  std::vector<uint32_t> unturned_;
  std::vector<DoubledRow> scratch_;
};

}  // namespace ldgmrd
