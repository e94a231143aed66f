// Exhaustive search: the optimal encoder, and the exact Gibbs measure of a small code.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/encoding/block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

constexpr uint32_t kMaxExactBits = 28;

struct Exact {};

// The code bits of least weighted distortion. Programs call encode() in encode.h.
Encoded encode_block(const Graph& graph, const Block& block, const Exact& method,
                     const Progress& progress);

struct ExactMarginals {
  std::vector<double> marginals;  // P(u_i = 1)
  double log_partition = 0;       // ln Z
  double mean_distortion = 0;     // ⟨Σ_a w_a [x_a ≠ x̂_a]⟩ / N
};

ExactMarginals exact_marginals(const Graph& graph, const Block& block, Progress progress = {});

}  // namespace ldgmrd
