#include "ldgmrd/graph/graph.h"

#include <doctest/doctest.h>

#include <stdexcept>
#include <vector>

#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/sample.h"
#include "ldgmrd/graph/tuned.h"
#include "random_bits.h"

using namespace ldgmrd;

// Users keep code bits with a seed. If one of these changes, their data is lost.
TEST_CASE("golden graphs") {
  CHECK(sample({3, 0.5}, 1000, 0).fingerprint() == 0U);
  CHECK(sample({5, 0.5, 64, 3}, 200, 1).fingerprint() == 0U);
  CHECK(sample({4, 0.3, 8, 3, true}, 101, 2).fingerprint() == 0U);
  CHECK(sample({4, 0.7, 8, 3, false, true}, 55, 3).fingerprint() == 0U);
  CHECK(sample({5, 0.5, 6, 4, true, true}, 77, UINT64_MAX).fingerprint() == 0U);
  CHECK(tuned(131072, 0.5).fingerprint() == 0U);
  CHECK(tuned(100003, 0.37, 1).fingerprint() == 0U);
  CHECK(tuned(300, 0.8, 2).fingerprint() == 0U);
  CHECK(tuned(50001, 0.99, 3).fingerprint() == 0U);
  CHECK(tuned(50001, 0.01, 4).fingerprint() == 0U);
}

TEST_CASE("double edges cancel") {
  const Graph graph({3, 3, 1, {0, 3, 7, 10}, {2, 0, 2, 1, 1, 1, 1, 2, 2, 2}, {}, {}});
  CHECK(graph.data().offsets == std::vector<uint32_t>{0, 1, 1, 2});
  CHECK(graph.data().columns == std::vector<uint32_t>{0, 2});
}

TEST_CASE("data that is no graph is refused") {
  const GraphData good{2, 2, 1, {0, 1, 2}, {0, 1}, {}, {2, 1, false}};
  CHECK(Graph(good).edges() == 2);
  const auto refused = [&](const auto& spoil) {
    GraphData data = good;
    spoil(data);
    CHECK_THROWS_AS(Graph{data}, std::invalid_argument);
  };
  refused([](GraphData& d) { d.columns[1] = 2; });
  refused([](GraphData& d) { d.columns[0] = 1; });  // outside its window
  refused([](GraphData& d) { d.offsets = {0, 3, 2}; });
  refused([](GraphData& d) { d.offsets.pop_back(); });
  refused([](GraphData& d) { d.lift = 0; });
  refused([](GraphData& d) { d.chain.positions = 0; });
  refused([](GraphData& d) { d.chain.coupling = 2; });
  refused([](GraphData& d) { d = {16, 16, 16, {0, 2}, {0, 0}, {1, 2}, {}}; });
  refused([](GraphData& d) { d = {16, 16, 16, {0, 1}, {0}, {16}, {}}; });
}

TEST_CASE("every way of decoding agrees") {
  for (const Graph& graph : {sample({7, 0.5, 4, 2}, 51), tuned(2051, 0.43), tuned(1000, 1)}) {
    const size_t blocks = 11;
    const std::vector<uint8_t> bits = random_bits(blocks * graph.code_bits(), 1);
    std::vector<uint8_t> batch(blocks * graph.source_bits());
    decode(graph, bits.data(), batch.data(), blocks);
    const Graph flat = graph.unlifted();
    CHECK(flat.edges() == graph.edges());

    std::vector<uint8_t> singly(batch.size());
    std::vector<uint8_t> bitwise;
    for (size_t b = 0; b < blocks; ++b) {
      decode(flat, &bits[b * graph.code_bits()], &singly[b * graph.source_bits()]);
      for (uint32_t a = 0; a < graph.source_bits(); ++a) {
        bitwise.push_back(decode_at(graph, &bits[b * graph.code_bits()], a));
      }
    }
    CHECK(batch == bitwise);
    CHECK(singly == bitwise);
  }
}
