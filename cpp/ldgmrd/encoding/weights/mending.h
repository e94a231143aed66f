#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// Moves the errors on checks of weight `heavy` or more to lighter checks, where that costs less.
// Every error of infinite weight is moved, outside the knot of wet_checks.h, which is left as it
// is.
void mend(const Graph& graph, const Block& block, double heavy, std::vector<uint8_t>& bits,
          const Progress& progress);

}  // namespace ldgmrd
