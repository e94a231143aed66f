#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "ldgmrd/bp/chain_slices.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/encoding/soft/costs.h"
#include "ldgmrd/encoding/soft/wave_window.h"
#include "ldgmrd/graph/sample_graph.h"
#include "random_bits.h"

using namespace ldgmrd;

namespace {

// Odd shapes are where indices go wrong, which the sanitizers would show.
Graph odd_chain(Random& random) {
  const uint32_t coupling = 2 + random.below(3);
  const uint32_t positions = coupling + random.below(24);
  const Ensemble ensemble{1 + random.below(4), 0.5,          positions, coupling,
                          random.coin(),       random.coin()};
  return random.coin() ? sample_lifted(ensemble, 32 * (4 + random.below(5)), random.next())
                       : sample(ensemble, 2 + random.below(60), random.next());
}

}  // namespace

TEST_CASE("each check with an edge comes in exactly one slice") {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const Graph graph = odd_chain(random);
    if (!travels(graph)) continue;
    // A check's weight is its name.
    std::vector<double> names(graph.source_bits());
    std::iota(names.begin(), names.end(), 0.0);
    const std::vector<uint8_t> x(names.size());
    const WindowShape shape = window_for(graph, 1 + random.below(50), 2);
    ChainSlices slices(graph, {x.data(), names.data(), 1},
                       std::vector<double>(graph.chain().positions, 1), shape, {});
    std::vector<double> seen;
    for (uint32_t slice = 0; slice < shape.slices; ++slice) {
      const std::vector<double> more = slices.next({}).weights;
      seen.insert(seen.end(), more.begin(), more.end());
    }
    std::sort(seen.begin(), seen.end());
    std::vector<double> expected;
    for (uint32_t a = 0; a < graph.source_bits(); ++a) {
      uint32_t degree = 0;
      graph.for_each_bit(a, [&](uint32_t) { ++degree; });
      if (degree > 0) expected.push_back(a);
    }
    CHECK(seen == expected);
  }
}

TEST_CASE("the wave beats guessing on chains of any shape, at any beta and weights") {
  Random random(2);
  double spent = 0;
  double guessed = 0;
  for (uint64_t trial = 0; trial < 100; ++trial) {
    const Graph graph = odd_chain(random);
    const std::vector<uint8_t> x = random_bits(graph.source_bits(), trial);
    std::vector<double> weights(x.size());
    for (size_t a = x.size() / 3; a < x.size(); ++a) weights[a] = random.uniform();
    const double betas[] = {kOpenBeta, kOpenBeta, 0.7, 1000, 0};
    const Block block{x.data(), trial % 2 == 0 ? nullptr : weights.data(), betas[trial % 5]};
    const Encoded encoded = encode(graph, block, {Soft{1 + random.below(30)}});
    REQUIRE(encoded.bits.size() == graph.code_bits());
    spent += cost_of(graph, block, encoded.bits, {});
    guessed += cost_of(graph, block, std::vector<uint8_t>(graph.code_bits()), {});
  }
  CHECK(spent < 0.65 * guessed);
}
