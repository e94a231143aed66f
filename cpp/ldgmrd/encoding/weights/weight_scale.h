// Weights are divided by their scale, and β is multiplied by it. The measure stays the same, and
// tolerances keep their meaning.
#pragma once

#include <vector>

#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// Tells the weights of a row that are infinite, or so far above the rest that they might as well
// be.
class Wetness {
 public:
  Wetness(const Graph& graph, const double* weights, const Progress& progress);

  bool is_wet(double weight) const { return weight / kHuge > marginal_; }

 private:
  static constexpr double kHuge = 1e4;
  double marginal_ = 0;
};

struct ScaledWeights {
  std::vector<double> weights;  // empty if all are 1
  double scale = 1;             // the mean of those that are neither zero nor wet

  const double* data() const { return weights.empty() ? nullptr : weights.data(); }
};

// `weights` may be null. Throws if one is negative or NaN.
ScaledWeights scale_weights(const Graph& graph, const double* weights, const Progress& progress);

}  // namespace ldgmrd
