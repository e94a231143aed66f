// Exhaustive search: the optimal encoder, and the exact Gibbs measure of a small code.
// Numbers in parentheses are those of the paper's equations.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/encoding/batch.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

constexpr uint32_t kMaxExactBits = 28;

// (5)
struct Exact {};

// Programs call encode() in encode.h.
std::vector<Encoded> encode_batch(const Batch& batch, const Exact& method);

struct ExactMarginals {
  std::vector<double> marginals;  // P(u_i = 1), as in (18)
  double log_partition = 0;       // ln Z, of (9)
  double mean_distortion = 0;     // ⟨Σ_a w_a [x_a ≠ x̂_a]⟩ / N
};

ExactMarginals exact_marginals(const Graph& graph, const Block& given, Progress progress = {});

}  // namespace ldgmrd
