// Soft decimation on a short graph, with a try of some block in each lane. Sixteen copies of a
// graph are its lift with no rotations, so the lifted engine runs them, and no lane feels another.
#pragma once

#include <vector>

#include "ldgmrd/encoding/soft/soft.h"

namespace ldgmrd {

// Whether the block is no slower in lanes even if it is alone, given the tries that it would get
// otherwise. The rest of its batch has no say, since that may not change its code bits.
bool suits_lanes(const Graph& graph, const Block& block, uint32_t tries);

// `plain` is the resolved method that the blocks would get otherwise.
std::vector<Encoded> encode_in_lanes(const Batch& batch, const Soft& plain);

}  // namespace ldgmrd
