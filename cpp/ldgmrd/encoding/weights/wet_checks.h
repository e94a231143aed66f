#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/graph/elimination/solver.h"

namespace ldgmrd {

// The checks of infinite weight, as a linear system. A check that has a code bit to itself can be
// met whatever the others need, so it is taken away, and so on. The knot is what remains.
class WetChecks {
 public:
  WetChecks(const Graph& graph, const double* weights, const Progress& progress);

  // Changes `bits` so that the whole knot agrees with `source`. False if no code bits do.
  bool untie(const uint8_t* source, std::vector<uint8_t>& bits, const Progress& progress) const;

  size_t count() const { return count_; }

 private:
  const Graph& graph_;
  size_t count_ = 0;
  std::vector<uint32_t> knot_;
  std::optional<Solver> solver_;
};

}  // namespace ldgmrd
