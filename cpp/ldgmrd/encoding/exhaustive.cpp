#include "ldgmrd/encoding/exhaustive.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

void walsh_hadamard(std::vector<double>& values) {
  for (size_t half = 1; half < values.size(); half *= 2) {
    for (size_t first = 0; first < values.size(); first += 2 * half) {
      for (size_t k = first; k < first + half; ++k) {
        const double other = values[k + half];
        values[k + half] = values[k] - other;
        values[k] += other;
      }
    }
  }
}

// Calls visit(first, costs), where costs[k] is the weighted number of errors of the word
// u = first + k, until every word has been seen. That cost is Σ_a w_a (1 − (−1)^(x_a + g_a·u)) / 2:
// a Walsh–Hadamard transform, so the time hardly depends on the number of checks.
template <class Visit>
void for_each_cost(const Graph& graph, const Block& block, const Progress& progress,
                   const Visit& visit) {
  require(graph.code_bits() <= kMaxExactBits, "exhaustive search is limited to ", kMaxExactBits,
          " code bits, and this graph has ", graph.code_bits());
  std::vector<uint32_t> masks(graph.source_bits());
  for (uint32_t a = 0; a < graph.source_bits(); ++a) {
    graph.for_each_bit(a, [&](uint32_t bit) { masks[a] |= 1U << bit; });
  }
  const uint32_t words = 1U << graph.code_bits();
  const uint32_t chunk = std::min(words, 1U << 14);
  std::vector<double> costs;
  for (uint32_t first = 0; first < words; first += chunk) {
    costs.assign(chunk, 0);
    for (uint32_t a = 0; a < graph.source_bits(); ++a) {
      const double half = block.signed_weight(a) / 2;
      costs[0] += std::abs(half);
      costs[masks[a] & (chunk - 1)] += __builtin_parity(masks[a] & first) != 0 ? half : -half;
      progress.poll_at(a);
    }
    walsh_hadamard(costs);
    visit(first, costs);
    progress.advance(static_cast<double>(chunk) / words);
  }
}

Encoded cheapest_word(const Graph& graph, const Block& block, const Progress& progress) {
  double least = kInfinity;
  uint32_t best = 0;
  for_each_cost(graph, block, progress, [&](uint32_t first, const std::vector<double>& costs) {
    const auto lowest = std::min_element(costs.begin(), costs.end());
    if (*lowest >= least) return;
    least = *lowest;
    best = first + static_cast<uint32_t>(lowest - costs.begin());
  });
  Encoded encoded;
  for (uint32_t bit = 0; bit < graph.code_bits(); ++bit) encoded.bits.push_back((best >> bit) & 1);
  return encoded;
}

}  // namespace

std::vector<Encoded> encode_batch(const Batch& batch, const Exact& /*method*/) {
  return batch.map([&](const Block& block, const Progress& progress) {
    return cheapest_word(batch.graph, block, progress);
  });
}

ExactMarginals exact_marginals(const Graph& graph, const Block& given, Progress progress) {
  const Block block = given.with_beta();
  block.validate(graph.source_bits());
  const FloatMode mode;
  // All sums are relative to the least cost so far, so that no β overflows them.
  double least = kInfinity;
  double partition = 0;
  double cost_sum = 0;
  std::vector<double> ones(std::min(graph.code_bits(), kMaxExactBits));

  for_each_cost(graph, block, progress, [&](uint32_t first, std::vector<double>& values) {
    const double lowest = std::min(least, *std::min_element(values.begin(), values.end()));
    const double rescale = first == 0 ? 0 : std::exp(-2 * block.beta * (least - lowest));
    least = lowest;
    partition *= rescale;
    cost_sum *= rescale;
    for (double& sum : ones) sum *= rescale;

    for (double& value : values) {
      const double weight = std::exp(-2 * block.beta * (value - least));
      cost_sum += weight * value;
      value = weight;
    }
    // Sum out the chunk's bits from the top; the others are those of `first`.
    for (size_t half = values.size() / 2; half > 0; half /= 2) {
      ones[__builtin_ctzll(half)] += std::accumulate(&values[half], values.data() + 2 * half, 0.0);
      for (size_t k = 0; k < half; ++k) values[k] += values[k + half];
    }
    partition += values[0];
    for (size_t bit = 0; bit < ones.size(); ++bit) ones[bit] += ((first >> bit) & 1) * values[0];
  });

  for (double& sum : ones) sum = std::min(1.0, sum / partition);
  return {ones, std::log(partition) - 2 * block.beta * least,
          cost_sum / partition / graph.source_bits()};
}

}  // namespace ldgmrd
