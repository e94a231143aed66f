// Finds where the two transitions are, by density evolution on the coarse grid.
#pragma once

#include <optional>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/cavity/solve.h"

namespace ldgmrd::cavity {

// The non-trivial fixed points form a curve β(overlap), and β_d is its lowest point. Returns the
// control that holds that point, or nothing if there is no curve.
std::optional<Control> find_turning_point(const Chain& chain, const Options& options,
                                          const Progress& progress);

struct Crossing {
  double beta;
  double slope;  // dΣ/dβ
};

// Where Σ turns negative above β_d, if it does.
std::optional<Crossing> find_crossing(const Chain& chain, double dynamical, const Options& options,
                                      const Progress& progress);

}  // namespace ldgmrd::cavity
