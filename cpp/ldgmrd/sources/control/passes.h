// Encodes a batch of tiles to a target, each as one block.
#pragma once

#include <vector>

#include "ldgmrd/sources/control/job.h"

namespace ldgmrd::sources {

// The amount is above the window only if nothing takes less, and below it only if nothing that was
// found takes more and is within it. If a budget cannot pay for what the stretches' rules
// keep exactly, it gives up what they allow.
std::vector<CodedBlock> encode_within(const Job& job, const std::vector<Stretch>& stretches,
                                      const Window& window, const Progress& progress);

// For a bound on every error with no other target: the fewest bytes that keep to the rules.
std::vector<CodedBlock> encode_smallest(const Job& job, const std::vector<Stretch>& stretches,
                                        const Progress& progress);

std::vector<CodedBlock> encode_lossless(const Job& job, const std::vector<Stretch>& stretches,
                                        const Progress& progress);

}  // namespace ldgmrd::sources
