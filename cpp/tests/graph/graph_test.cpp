#include "ldgmrd/graph/graph.h"

#include <doctest/doctest.h>

#include <stdexcept>
#include <vector>

#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/sample_graph.h"
#include "ldgmrd/graph/tuned.h"
#include "random_bits.h"

using namespace ldgmrd;

// Users keep code bits with a seed. If one of these changes, their data is lost.
TEST_CASE("golden graphs") {
  CHECK(sample({3, 0.5}, 1000, 0).fingerprint() == 0x7559D4E838A28AC4U);
  CHECK(sample({5, 0.5, 64, 3}, 200, 1).fingerprint() == 0xAC92ED68B4D7EF02U);
  CHECK(sample({4, 0.3, 8, 3, true}, 101, 2).fingerprint() == 0xC9D6C2E76544E121U);
  CHECK(sample({4, 0.7, 8, 3, false, true}, 55, 3).fingerprint() == 0xE246943AD3E9FF5FU);
  CHECK(sample({5, 0.5, 6, 4, true, true}, 77, UINT64_MAX).fingerprint() == 0xF2D339AC4820FA55U);
  CHECK(tuned(131072, 0.5).fingerprint() == 0x239DA0CA4B25EC3DU);
  CHECK(tuned(100003, 0.37, 1).fingerprint() == 0xDA10D1C43A6BC44FU);
  CHECK(tuned(300, 0.8, 2).fingerprint() == 0xD6456F1DFCF49A27U);
  CHECK(tuned(50001, 0.99, 3).fingerprint() == 0x3F10ACEA9B9E5464U);
  CHECK(tuned(50001, 0.01, 4).fingerprint() == 0xA27F3EEBC374611DU);
}

TEST_CASE("golden lifted graphs") {
  CHECK(sample_lifted({5, 0.5, 32, 3, true}, 2048, 1).fingerprint() == 0xD7E2B7A59AFBE191U);
  CHECK(sample_lifted({5, 0.5, 64, 3}, 128, 0).fingerprint() == 0xC3FEF06AF4887AA4U);
  CHECK(sample_lifted({6, 0.25, 9, 4, true, true}, 320, UINT64_MAX).fingerprint() ==
        0xE45C3C926B502513U);
  CHECK(sample_lifted({3, 0.75, 5, 2, false, true, {{2, 0.6}, {9, 0.4}}}, 256, 2).fingerprint() ==
        0xAC8248686ABDE1F8U);
  CHECK(sample_lifted({3, 0.5}, 1024, 3).fingerprint() == 0x2AF20D836B548641U);
}

TEST_CASE("golden graphs from every row of the design tables") {
  uint64_t hash = 0;
  for (const uint32_t size : {9U, 100U, 700U, 3000U, 20000U, 140000U}) {
    for (const double rate : {0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 0.94, 0.97}) {
      hash = combine(hash, tuned(size, rate, size).fingerprint());
    }
  }
  CHECK(hash == 0xFB3948F6C4AA1D21U);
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
