#include "ldgmrd/encoding/soft/costs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/graph/decode.h"

namespace ldgmrd {
namespace {

// Σ term(a) over the checks, in an order that lets the additions overlap.
template <class Term>
double sum_over_checks(const Graph& graph, const Term& term) {
  constexpr size_t kWays = 8;
  double sums[kWays] = {};
  size_t a = 0;
  for (; a + kWays <= graph.source_bits(); a += kWays) {
    for (size_t k = 0; k < kWays; ++k) sums[k] += term(a + k);
  }
  double total = 0;
  for (; a < graph.source_bits(); ++a) total += term(a);
  for (const double sum : sums) total += sum;
  return total;
}

// The mean cost under the Gibbs measure, Σ_a w_a / (1 + exp 2βw_a), to about a part in 1000.
double gibbs_cost(const Graph& graph, const Block& block, double beta) {
  if (block.weights == nullptr) return graph.source_bits() * (1 - portable::tanh(beta)) / 2;
  return sum_over_checks(graph, [&](size_t a) {
    // exp 2βw as the eighth power of a cubic. Where that overflows, the term is rightly 0.
    const double y = beta * block.weights[a] / 4;
    const double root = 1 + y * (1 + y * (0.5 + y * (1.0 / 6)));
    const double fourth = (root * root) * (root * root);
    return block.weights[a] / (1 + fourth * fourth);
  });
}

// What a run may lose and still count as sound: a part of the whole, more in a short run, and more
// in a short block. That is about twice what sound runs do lose.
struct FailureMargin {
  double always;
  double times_sweeps;
  double times_root_of_bits;

  double of(double bits, uint32_t sweeps) const {
    return bits * (always + times_sweeps / sweeps) + times_root_of_bits * std::sqrt(bits);
  }
};

}  // namespace

double cost_of(const Graph& graph, const Block& block, const std::vector<uint8_t>& bits,
               const Progress& progress) {
  const std::vector<uint8_t> wrong = errors_of(graph, bits.data(), block.source, progress);
  if (block.weights == nullptr) return std::accumulate(wrong.begin(), wrong.end(), 0U);
  return sum_over_checks(graph, [&](size_t a) { return block.weights[a] * wrong[a]; });
}

double failing_cost(const Graph& graph, const Block& block, uint32_t sweeps) {
  constexpr FailureMargin kInErrors{0.003, 0.4, 0.45};
  // A margin in proportion to the weights would hide errors on heavy bits, which are how such runs
  // fail. So it is counted in dropped bits: at the Gibbs cost, one more is worth ln 2 / 2β.
  constexpr FailureMargin kInDroppedBits{0.15, 20, 3};
  const double beta = std::max(block.beta, kSmallestBeta);
  const uint32_t dropped = graph.source_bits() - std::min(graph.source_bits(), graph.code_bits());
  return gibbs_cost(graph, block, beta) +
         (block.weights == nullptr
              ? kInErrors.of(graph.source_bits(), sweeps)
              : kInDroppedBits.of(dropped, sweeps) * portable::log(2) / (2 * beta));
}

}  // namespace ldgmrd
