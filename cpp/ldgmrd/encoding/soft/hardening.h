// One try of soft decimation.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/bp/lifted/lifted_plan.h"
#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/encoding/soft/soft_schedule.h"

namespace ldgmrd {

// Hardens the biases from a random start, and returns their signs as code bits. `plan` is the
// graph's if that is lifted, and null otherwise.
std::vector<uint8_t> harden(const Graph& graph, const LiftedPlan* plan, const Block& block,
                            uint32_t sweeps, const SoftSchedule& schedule, Random& random,
                            const Progress& progress);

}  // namespace ldgmrd
