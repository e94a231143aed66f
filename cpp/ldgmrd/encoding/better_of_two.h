// The default on a user's matrix: BP or elimination, whichever does better on each block.
#pragma once

#include <vector>

#include "ldgmrd/encoding/method.h"

namespace ldgmrd {

// Runs neither where it is sure to lose. Each result says what became of elimination.
std::vector<Encoded> better_of_two(const Batch& batch, const Method& bp);

}  // namespace ldgmrd
