#include "ldgmrd/encoding/soft/local_levels.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/shannon_bound.h"

namespace ldgmrd {
namespace {

// 0 if no weight is above zero.
double level_of(const double* weights, size_t count, double rate, const Progress& progress) {
  constexpr double kHighestRate = 0.96;  // among the bits that count; β is infinite at 1
  const ShannonBound bound(weights, count, progress);
  if (bound.paying_share() == 0) return 0;
  return bound.at(std::min(rate, kHighestRate * bound.paying_share()), progress).beta;
}

}  // namespace

std::vector<double> local_levels(const Graph& graph, const Block& block, const Progress& progress) {
  // Levels are found on samples, so a small change of their logarithm is taken for noise.
  constexpr double kSampleNoise = 0.1;
  constexpr double kFarthest = 100;
  constexpr uint32_t kFewestSamples = 512;
  constexpr uint32_t kMostSamples = 4096;
  if (block.weights == nullptr) return {};
  const uint32_t checks = graph.checks_per_position();
  const double rate = static_cast<double>(graph.bits_per_position()) / checks;
  const double overall = level_of(block.weights, graph.source_bits(), rate, progress);
  const auto [positions, coupling, ring] = graph.chain();
  const uint32_t step = (kFewestSamples + checks - 1) / checks;  // positions that share a level
  std::vector<double> samples(std::clamp(checks / 2, kFewestSamples, kMostSamples));
  std::vector<double> factors(positions, 1);
  Random random(0);
  for (uint32_t z = 0; z < positions; z += step) {
    const uint32_t first = (z - std::min(z, coupling - 1)) * checks;
    const uint32_t end = std::min(positions, z + step + coupling - 1) * checks;
    for (double& sample : samples) sample = block.weights[first + random.below(end - first)];
    const double level = level_of(samples.data(), samples.size(), rate, progress);
    if (level == 0) continue;
    const double change =
        std::clamp(portable::log(level) - portable::log(overall), -kFarthest, kFarthest);
    if (std::abs(change) < kSampleNoise) continue;
    std::fill_n(&factors[z], std::min(step, positions - z), portable::exp(change));
  }
  return factors;
}

}  // namespace ldgmrd
