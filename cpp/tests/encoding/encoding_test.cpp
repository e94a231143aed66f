#include <doctest/doctest.h>

#include <cmath>
#include <cstring>
#include <vector>

#include "ldgmrd/bp/belief_propagation.h"
#include "ldgmrd/bp/layered/layered.h"
#include "ldgmrd/bp/lifted/fixed_point.h"
#include "ldgmrd/bp/lifted/lifted.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/encoding/soft/costs.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/sample_graph.h"
#include "ldgmrd/graph/tuned.h"
#include "ldgmrd/simd/level.h"
#include "random_bits.h"

using namespace ldgmrd;

namespace {

double distortion(const Graph& graph, const std::vector<uint8_t>& x, const Encoded& encoded) {
  std::vector<uint8_t> x_hat(x.size());
  decode(graph, encoded.bits.data(), x_hat.data());
  double errors = 0;
  for (size_t a = 0; a < x.size(); ++a) errors += x[a] ^ x_hat[a];
  return errors / graph.source_bits();
}

uint64_t hash(const Encoded& encoded) {
  uint64_t value = encoded.converged_rounds;
  for (const uint8_t bit : encoded.bits) value = combine(value, bit);
  return value;
}

}  // namespace

// At this β the fixed point is unique, so schedules and number formats must all find the same one.
TEST_CASE("the vector engines find the fixed point of double-precision flooding") {
  const Graph lifted = tuned(4096, 0.5, 1);
  const uint32_t bits = lifted.code_bits();
  std::vector<uint8_t> x = random_bits(lifted.source_bits(), 2);
  std::vector<double> weights(x.size(), 1);
  SUBCASE("with equal weights") {}
  SUBCASE("with uneven weights") {
    for (uint32_t a = 0; a < weights.size(); ++a) weights[a] = a % 50 == 0 ? 6 : 0.3 * (a % 5);
  }

  // Each bit gets a field of its own, which the flat graph has as one more check.
  constexpr double kBeta = 0.5;
  GraphData data = lifted.unlifted().data();
  for (uint32_t bit = 0; bit < bits; ++bit) {
    data.columns.push_back(bit);
    data.offsets.push_back(data.offsets.back() + 1);
    x.push_back(0);
    weights.push_back(1 + bit * 1e-4);
  }
  data.source_bits += bits;
  const Graph flat(data);
  const Block block{x.data(), weights.data(), kBeta};
  const Beliefs expected = belief_propagation(flat, block);
  REQUIRE(expected.converged);

  Layered layered(flat, block, {});
  layered.pack(0, 1, {});
  const LiftedPlan plan(lifted, {});
  Lifted lanes(lifted, plan, block, {});
  const auto total = [&](uint32_t bit, int copy) -> int16_t& {
    return lanes.totals()[bit / kLanes].copy[copy].lane[bit % kLanes];
  };
  for (uint32_t bit = 0; bit < bits; ++bit) {
    total(bit, 0) = total(bit, 1) = to_field(kBeta * weights[lifted.source_bits() + bit]);
  }
  for (uint32_t t = 0; t < 100; ++t) {
    layered.sweep();
    lanes.wake(2 + 3 * t);
    lanes.sweep(1);
    for (uint32_t column = 0; column < bits / kLanes; ++column) {
      ShortRow row;
      std::memcpy(&row, reinterpret_cast<int16_t*>(lanes.totals()) + lanes.unturned()[column],
                  sizeof row);
      lanes.totals()[column] = {{row, row}};
    }
  }
  // The integer engine's curves are only near the true ones.
  double squares = 0;
  for (uint32_t bit = 0; bit < bits; ++bit) {
    const double field = kBeta * expected.biases[bit];
    CHECK(std::abs(std::log(item(layered.ratios(), bit)) / 2 - field) < 1e-4);
    squares += std::pow(1.0 * total(bit, 0) / kFieldUnit - field, 2);
  }
  CHECK(std::sqrt(squares / bits) < 0.04);
}

TEST_CASE("a sweep reports the total change of its messages") {
  const Graph graph = sample({3, 0.5}, 400, 1);
  const std::vector<uint8_t> x = random_bits(400, 1);
  Layered beliefs(graph, {x.data(), nullptr, 0.7}, {});
  beliefs.pack(0, 1, {});
  // With all bits certain, each message jumps from 0 to η̂ = ±1, and then stays.
  for (uint32_t bit = 0; bit < graph.code_bits(); ++bit) beliefs.fix(bit, bit % 2 == 0);
  double packed_edges = 0;
  for (uint32_t a = 0; a < 400; ++a) {
    const uint32_t degree = graph.data().offsets[a + 1] - graph.data().offsets[a];
    packed_edges += degree > 1 ? degree : 0;
  }
  CHECK(beliefs.sweep() == doctest::Approx(0.7 * packed_edges).epsilon(1e-5));
  CHECK(beliefs.sweep() == 0);
}

// The hashes show that other processors and compilers give the same bits. Unlike golden graphs,
// they may change when an encoder improves.
TEST_CASE("every SIMD level gives the same code bits, and good ones") {
  struct Case {
    Graph graph;
    Method method;
    double beta;
    double worst;
    uint64_t hash;
    bool weighted = false;
  };
  const Case cases[] = {
      {sample({4, 0.5, 8, 3}, 200), Windowed{}, 1.0, 0.125, 0xA9C493C85D644314U},
      {sample({6, 0.5, 8, 3, true, true}, 100), Windowed{Rule::randomized}, 0.8, 0.22,
       0xFA4B8C7C0B52B317U},
      {sample({3, 0.5}, 1000), Soft{100, 2}, 0.95, 0.15, 0xDEA2936B7EE2A55BU},
      {tuned(4099, 0.5), Soft{150}, 1.045, 0.125, 0x7B57881A25EACC5AU},
      {tuned(4099, 0.5), Soft{150}, 1.6, 0.2, 0xB709BB1CAD5D2977U, true},
      {tuned(301, 0.5), Soft{}, 1.045, 0.14, 0xFBE80813717EEF7AU},
      {tuned(301, 0.5), Soft{}, 1.6, 0.2, 0xBABCA87CBEF747AEU, true},
      {sample({4, 0.5, 8, 3}, 200), Soft{100}, 1.045, 0.125, 0x1784D1CFA0F8A8F2U},
      {sample_lifted({5, 0.5, 8, 3, true}, 512), Soft{100}, 1.045, 0.125, 0x7C7C883F4A531B56U},
      {sample_lifted({4, 0.5, 12, 2, false, true}, 256), Soft{100}, 1.6, 0.25, 0xD74FB3B45AA094AEU,
       true},
      {sample({3, 0.5, 4, 2}, 60), Reference{}, 0.9, 0.15, 0x2BCC3429EBD6A02CU},
  };
  const SimdLevel original = simd_level();
  for (const Case& c : cases) {
    const std::vector<uint8_t> x = random_bits(c.graph.source_bits(), 3);
    std::vector<double> weights(x.size());
    for (size_t a = 0; a < x.size(); ++a) weights[a] = 0.25 * static_cast<double>(a % 9);
    const Block block{x.data(), c.weighted ? weights.data() : nullptr, c.beta, 4};
    for (const SimdLevel level : supported_simd_levels()) {
      set_simd_level(level);
      const Encoded encoded = run_method({c.graph, {block}, 5, 1, {}}, c.method).front();
      CHECK(hash(encoded) == c.hash);
      CHECK(distortion(c.graph, x, encoded) < c.worst);
    }
  }
  set_simd_level(original);
}

// Small odd shapes and extreme β are where indices go wrong, which the sanitizers would show.
TEST_CASE("no encoder beats exhaustive search") {
  Random random(5);
  for (uint64_t trial = 0; trial < 150; ++trial) {
    const uint32_t positions = 1 + random.below(3);
    const Ensemble ensemble{1 + random.below(7),         0.5,           positions,
                            1 + random.below(positions), random.coin(), random.coin()};
    const Graph graph = sample(ensemble, 2 + random.below(4), trial);
    const std::vector<uint8_t> x = random_bits(graph.source_bits(), trial);
    const double betas[] = {0, 0.7, 3, 1000};
    const Block block{x.data(), nullptr, betas[trial % 4], trial};
    const double optimum = distortion(graph, x, encode(graph, block, {Exact{}}));
    for (const Method& method : {Method(Windowed{}), Method(Windowed{Rule::randomized, 1}),
                                 Method(Soft{10}), Method(Reference{})}) {
      CHECK(distortion(graph, x, encode(graph, block, {method})) >= optimum);
    }
  }
}

TEST_CASE("tuned codes of awkward sizes encode, with weights") {
  for (const uint32_t size : {1U, 17U, 401U, 801U, 1615U}) {
    for (const double rate : {0.01, 0.49, 0.985, 1.0}) {
      const Graph graph = tuned(size, rate);
      const std::vector<uint8_t> x = random_bits(size, size);
      std::vector<double> weights(size, 1);
      weights[size / 2] = 50;
      const Encoded encoded =
          encode(graph, {x.data(), weights.data(), 0.1 + 2 * rate}, {Soft{}, 1});
      CHECK(distortion(graph, x, encoded) <= (rate == 1 ? 0 : 0.5));
    }
  }
}

TEST_CASE("a failed block is tried again, unless the tries are given") {
  const Graph graph = tuned(8192, 0.9);
  const std::vector<uint8_t> x = random_bits(8192, 1);
  std::vector<double> weights(x.size());
  Random random(1);
  for (double& weight : weights) weight = 3 * std::pow(random.uniform(), 2);
  const Block block{x.data(), weights.data(), 36};
  const auto cost = [&](const Soft& method) {
    return cost_of(graph, block, run_method({graph, {block}, 5, 1, {}}, method).front().bits, {});
  };
  const Soft once{200, 1};
  CHECK(cost(once) > failing_cost(graph, block, 200));
  CHECK(cost(Soft{200}) < cost(once));
}
