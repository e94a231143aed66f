// How the result of a try is judged.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// Σ_a w_a [x_a ≠ x̂_a(u)] for the code bits u: N times the distortion of the paper's (1), weighted.
double cost_of(const Graph& graph, const Block& block, const std::vector<uint8_t>& bits,
               const Progress& progress);

// The cost above which a run of this many sweeps on a tuned graph has lost its way.
double failing_cost(const Graph& graph, const Block& block, uint32_t sweeps);

}  // namespace ldgmrd
