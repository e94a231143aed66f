// The library without Python. CMakeLists.txt, beside this file, builds it.
#include <cstdio>
#include <exception>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/tuned.h"

int main() try {
  const ldgmrd::Graph graph = ldgmrd::tuned(16384, 0.5);
  std::vector<uint8_t> x(graph.source_bits());
  ldgmrd::Random random(0);
  for (uint8_t& bit : x) bit = random.coin() ? 1 : 0;

  ldgmrd::Block block;
  block.source = x.data();
  block.beta = 1.045;  // Shannon's β at this rate, which suits a tuned code
  const ldgmrd::Encoded encoded = ldgmrd::encode(graph, block, {ldgmrd::Soft{}});

  std::vector<uint8_t> x_hat(x.size());
  ldgmrd::decode(graph, encoded.bits.data(), x_hat.data());
  double errors = 0;
  for (size_t a = 0; a < x.size(); ++a) errors += x[a] ^ x_hat[a];
  std::printf("rate %.4f, distortion %.4f\n", graph.rate(), errors / graph.source_bits());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
