#include "ldgmrd/syndromes/cosets.h"

#include <doctest/doctest.h>

#include <limits>
#include <vector>

#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/sample_graph.h"
#include "ldgmrd/graph/tuned.h"
#include "random_bits.h"

using namespace ldgmrd;

namespace {

using Bits = std::vector<uint8_t>;

// Lifted or not, peeling or not, and with a core of no, one or two panels.
std::vector<Graph> assorted_graphs() {
  return {tuned(300, 0.5, 0),        tuned(3001, 0.77, 5),       tuned(1003, 0.45, 1),
          sample({4, 0.5}, 1500, 0), sample({40, 0.8}, 1700, 0), sample({300, 0.5}, 400, 0)};
}

Bits code_word(const Graph& graph, const Bits& bits) {
  Bits word(graph.source_bits());
  decode(graph, bits.data(), word.data());
  return word;
}

Bits syndrome_of(const Cosets& cosets, const Bits& word) {
  Bits syndrome(cosets.syndrome_bits());
  cosets.syndrome(word.data(), syndrome.data());
  return syndrome;
}

uint32_t distance(const Bits& a, const Bits& b) {
  uint32_t count = 0;
  for (size_t k = 0; k < a.size(); ++k) count += a[k] ^ b[k];
  return count;
}

}  // namespace

TEST_CASE("a code word plus a leader has the leader's syndrome") {
  for (const Graph& graph : assorted_graphs()) {
    const Cosets cosets(graph);
    const Bits message = random_bits(cosets.syndrome_bits(), 1);
    Bits word = code_word(graph, random_bits(graph.code_bits(), 2));
    CHECK(syndrome_of(cosets, word) == Bits(message.size()));
    cosets.add_leader(message.data(), word.data());
    CHECK(syndrome_of(cosets, word) == message);
  }
}

TEST_CASE("the syndrome map is the same on every processor") {
  uint64_t hash = 0;
  for (const Graph& graph : assorted_graphs()) {
    for (const uint8_t bit : syndrome_of(Cosets(graph), random_bits(graph.source_bits(), 3))) {
      hash = combine(hash, bit);
    }
  }
  CHECK(hash == 16286370697428869772ULL);
}

TEST_CASE("the nearest word has the syndrome and keeps the wet bits") {
  for (const Graph& graph : assorted_graphs()) {
    const Cosets cosets(graph);
    const Bits x = random_bits(graph.source_bits(), 4);
    const Bits message = random_bits(cosets.syndrome_bits(), 5);
    std::vector<double> weights(x.size(), 1);
    for (size_t a = 0; a < x.size(); a += 9) weights[a] = std::numeric_limits<double>::infinity();
    for (const Method& method : {Method{Soft{}}, Method{Elimination{}}}) {
      const Bits y = cosets.nearest({x.data(), weights.data()}, message.data(), {method, 1});
      CHECK(syndrome_of(cosets, y) == message);
      for (size_t a = 0; a < x.size(); a += 9) CHECK(y[a] == x[a]);
    }
  }
}

TEST_CASE("wet bits that no word has are refused") {
  const Graph graph = tuned(300, 0.5, 0);
  const Bits x = random_bits(300, 6);
  const std::vector<double> weights(300, std::numeric_limits<double>::infinity());
  CHECK_THROWS_AS(encode(graph, Block{x.data(), weights.data()}), NoSuchWord);
}

TEST_CASE("elimination finds a code word, and else beats guessing outside a basis") {
  for (const Graph& graph : assorted_graphs()) {
    const auto errors = [&](const Bits& x) {
      return distance(x, code_word(graph, encode(graph, Block{x.data()}, {Elimination{}, 1}).bits));
    };
    CHECK(errors(code_word(graph, random_bits(graph.code_bits(), 7))) == 0);
    CHECK(2 * errors(random_bits(graph.source_bits(), 8)) <
          graph.source_bits() - graph.code_bits());
  }
}
