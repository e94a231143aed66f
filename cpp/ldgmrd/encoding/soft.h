// Soft decimation. No code bit is ever fixed: each feels a field along its own bias, and a
// controller raises the fields so that the biases harden at a planned pace.
#pragma once

#include <cstdint>
#include <optional>

#include "ldgmrd/encoding/block.h"
#include "ldgmrd/encoding/lifted_plan.h"
#include "ldgmrd/encoding/soft_schedule.h"

namespace ldgmrd {

// A knob left empty or at 0 follows from the effort and the graph.
struct Soft {
  uint32_t sweeps = 0;  // of BP in one try
  uint32_t tries = 0;   // from different starts; the best is kept
  std::optional<SoftSchedule> schedule{};
  uint32_t spare_tries = 0;  // made only while the best so far counts as a failure

  Soft resolved(const Graph& graph, int effort) const;
};

// The method is resolved, and a lifted graph has a plan. Programs call encode() in encode.h.
Encoded encode_block(const Graph& graph, const std::optional<LiftedPlan>& plan, const Block& block,
                     const Soft& method, const Progress& progress);

}  // namespace ldgmrd
