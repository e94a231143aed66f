#pragma once

#include <cstdint>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/graph/ensemble.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// A graph of the ensemble with `checks` (the paper's n) at each position. The same arguments give
// the same graph in every release and on every machine.
Graph sample(const Ensemble& ensemble, uint32_t checks, uint64_t seed = 0, Progress progress = {});

// The lift by 16 of a graph of the ensemble in which no check repeats a code bit. It runs on the
// fast engine of soft decimation. `checks` and the code bits at a position must be multiples of 16.
Graph sample_lifted(const Ensemble& ensemble, uint32_t checks, uint64_t seed = 0,
                    Progress progress = {});

}  // namespace ldgmrd
