// A basis leaves out N − M checks. If those are all the checks of some code bits, then these spare
// bits can change at no harm to the basis, and so meet more than half of them. Shutty et al. (arXiv
// 2604.24633) improve on Prange's algorithm on regular graphs; this serves any sparse one.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

struct SpareBits {
  std::vector<uint32_t> bits;
  std::vector<uint8_t> left_out;  // for each check: it has a spare bit, or no weight
};

// Takes the bit whose further checks weigh least, again and again, until no more checks are left
// than other bits. It takes none where only a few would fit.
SpareBits choose_spare_bits(const Graph& graph, const Block& block, const Progress& progress);

}  // namespace ldgmrd
