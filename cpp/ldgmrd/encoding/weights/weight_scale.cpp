#include "ldgmrd/encoding/weights/weight_scale.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/pairwise_sum.h"
#include "ldgmrd/base/require.h"
#include "ldgmrd/bp/source_block.h"

namespace ldgmrd {
namespace {

// The share of the weights that count as the lightest.
constexpr double kLightestShare = 0.04;

double weight_of_rank(std::vector<double>& weights, size_t rank) {
  std::nth_element(weights.begin(), weights.begin() + static_cast<ptrdiff_t>(rank), weights.end());
  return weights[rank];
}

}  // namespace

// M code bits can match the M heaviest source bits, so the next weight is the marginal one: it sets
// the scale of the costs that are really paid.
Wetness::Wetness(const Graph& graph, const double* weights, const Progress& progress) {
  std::vector<double> ranked(weights, weights + graph.source_bits());
  if (graph.source_bits() > graph.code_bits()) {
    marginal_ = weight_of_rank(ranked, graph.source_bits() - 1 - graph.code_bits());
  }
  progress.poll();
  if (marginal_ > 0 && std::isfinite(marginal_)) return;
  // Where all that counts can be matched, or not even the wet bits, one of the lightest stands in.
  const auto uncounted = [](double weight) { return weight == 0 || std::isinf(weight); };
  ranked.erase(std::remove_if(ranked.begin(), ranked.end(), uncounted), ranked.end());
  const double last = static_cast<double>(ranked.size()) - 1;
  marginal_ = last < 0 ? 0 : weight_of_rank(ranked, static_cast<size_t>(last * kLightestShare));
}

ScaledWeights scale_weights(const Graph& graph, const double* weights, const Progress& progress) {
  if (weights == nullptr) return {};
  const FloatMode mode(FloatMode::Denormals::keep);
  const uint32_t checks = graph.source_bits();
  for (uint32_t a = 0; a < checks; ++a) {
    require(weights[a] >= 0, "weights must be 0 or more, got ", weights[a], " at index ", a);
  }
  const Wetness wetness(graph, weights, progress);
  std::vector<double> row(checks);
  double largest = 0;
  double counted = 0;
  for (uint32_t a = 0; a < checks; ++a) {
    row[a] = wetness.is_wet(weights[a]) ? 0 : weights[a];
    largest = std::max(largest, row[a]);
    counted += row[a] > 0 ? 1 : 0;
  }
  progress.poll();
  // Divided first, so that the sum cannot overflow.
  const auto part = [&](size_t a) { return row[a] / largest; };
  const double scale = counted == 0 ? 1 : largest * (pairwise_sum(0, checks, part) / counted);
  for (uint32_t a = 0; a < checks; ++a) {
    row[a] = std::isinf(weights[a]) ? weights[a] : std::min(weights[a] / scale, kLargestFactor);
  }
  return {std::move(row), scale};
}

}  // namespace ldgmrd
