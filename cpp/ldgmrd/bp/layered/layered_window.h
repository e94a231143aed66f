// Layered's BP on the slices of a chain that a window holds. Its members are those of LiftedWindow,
// and a range of code bits is whole rows.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "ldgmrd/bp/chain_slices.h"
#include "ldgmrd/bp/layered/check_bundles.h"

namespace ldgmrd {

class LayeredWindow {
 public:
  LayeredWindow(const Graph& graph, const Block& block, uint32_t held_bits,
                const Progress& progress);

  void admit(const SliceChecks& checks);
  void retire() { slices_.pop_front(); }
  void sweep(const double* beta_factors);
  void unturn(uint32_t /*first*/, uint32_t /*count*/) {}
  void fix(uint32_t first, uint32_t count, uint8_t* bits);

  // exp(2 β η) for each code bit.
  std::vector<FloatRow>& ratios() { return ratios_; }

 private:
  Progress progress_;
  double beta_;
  std::deque<CheckBundles> slices_;
  std::vector<FloatRow> ratios_;  // with one spare bit
};

}  // namespace ldgmrd
