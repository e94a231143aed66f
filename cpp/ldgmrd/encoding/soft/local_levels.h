// Weights that drift along a chain.
#pragma once

#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// A factor on the weights of each position, or none if the block has no weights. A light stretch of
// a chain cannot lend its code bits to a heavy one far away, so each needs a β of its own: the
// factor is Shannon's β for the checks that share code bits with the position, over that for all.
std::vector<double> local_levels(const Graph& graph, const Block& block, const Progress& progress);

}  // namespace ldgmrd
