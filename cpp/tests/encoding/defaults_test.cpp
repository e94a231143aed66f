// The C++ half of tests/encoding/test_defaults.py, which describes the file that both read.
#include <doctest/doctest.h>

#include <cmath>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "ldgmrd/bp/belief_propagation.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/graph/sample_graph.h"
#include "ldgmrd/graph/tuned.h"
#include "ldgmrd/syndromes/cosets.h"
#include "ldgmrd/syndromes/wet.h"

using namespace ldgmrd;

namespace {

uint64_t noise(uint64_t index) { return (index + 1) * (index + 7) * 2654435761U % 1000003; }

std::vector<uint8_t> noise_bits(size_t count) {
  std::vector<uint8_t> bits(count);
  for (size_t k = 0; k < count; ++k) bits[k] = noise(k) % 2;
  return bits;
}

Graph graph_of(const std::string& family, uint32_t degree, double rate, uint32_t positions) {
  if (family == "tuned") return tuned(600, rate);
  if (family == "uneven") return tuned_uneven(600, rate);
  GraphData data =
      sample({degree, rate, positions, positions > 1 ? 2U : 1U}, 600 / positions).data();
  if (family == "matrix") data.family = Family::matrix;
  return Graph(data);
}

}  // namespace

TEST_CASE("a call gives the code bits that it gives in Python") {
  std::ifstream cases(LDGMRD_GOLDEN "/code_bits.txt");
  std::string family;
  std::string kind;
  uint32_t degree = 0;
  uint32_t positions = 0;
  double rate = 0;
  double beta = 0;
  bool in_coset = false;
  uint64_t expected = 0;
  int count = 0;
  for (; cases >> family >> degree >> rate >> positions >> kind >> in_coset >> beta >> expected;
       ++count) {
    CAPTURE(count);
    const Graph graph = graph_of(family, degree, rate, positions);
    const std::vector<uint8_t> x = noise_bits(600);
    std::vector<double> weights(600);
    for (size_t a = 0; a < 600; ++a) {
      weights[a] = static_cast<double>(noise(a + 600) % 100) * 30;
      if (kind == "wet" && a % 9 == 0) weights[a] = std::numeric_limits<double>::infinity();
    }
    Block block{x.data(), kind == "equal" ? nullptr : weights.data()};
    if (beta > 0) block.beta = beta;
    const Encoded encoded = in_coset ? Cosets(graph).encode(block, x.data()) : encode(graph, block);
    uint64_t hash = 0;
    for (const uint8_t bit : encoded.bits) hash = (3 * hash + bit) % 1000000007;
    CHECK(hash == expected);
  }
  CHECK(count > 20);
}

TEST_CASE("the default beta on a tuned graph is Shannon's, and is reported") {
  const Graph graph = tuned(600, 0.5);
  const std::vector<uint8_t> x = noise_bits(600);
  const std::vector<double> weights(600, 4);
  CHECK(encode(graph, Block{x.data()}).beta == 1.045);
  CHECK(encode_wet(graph, {{x.data(), weights.data()}}, {}).front().beta == 1.045 / 4);
  CHECK(encode(graph, Block{x.data(), weights.data(), 0.3}).beta == 0.3);
}

TEST_CASE("inference takes an open beta for 1") {
  const Graph graph = tuned(20, 0.5);
  const std::vector<uint8_t> x = noise_bits(20);
  const Block open{x.data()};
  const Block one{x.data(), nullptr, 1};
  CHECK(belief_propagation(graph, open).biases == belief_propagation(graph, one).biases);
  CHECK(exact_marginals(graph, open).marginals == exact_marginals(graph, one).marginals);
}

TEST_CASE("weights and betas that mean nothing are refused") {
  const Graph graph = tuned(20, 0.5);
  const std::vector<uint8_t> x = noise_bits(20);
  for (const double wrong : {-2.0, std::nan("")}) {
    std::vector<double> weights(20, 1);
    weights[7] = wrong;
    CHECK_THROWS_AS(encode(graph, Block{x.data(), weights.data()}), std::invalid_argument);
    CHECK_THROWS_AS(encode(graph, Block{x.data(), nullptr, wrong}), std::invalid_argument);
  }
}
