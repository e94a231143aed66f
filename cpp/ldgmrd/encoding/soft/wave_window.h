// Where soft decimation travels as a wave, and the window in which it does.
#pragma once

#include <cstdint>

#include "ldgmrd/bp/chain_slices.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// True of an open chain, and of a ring that is long enough to be cut open.
bool travels(const Graph& graph);

// A window about `span` times as long as a check's w positions. Any other graph is one slice.
WindowShape window_for(const Graph& graph, uint32_t sweeps, double span);

}  // namespace ldgmrd
