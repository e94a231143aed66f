#pragma once

#include <cstdint>

#include "ldgmrd/simd/level.h"

namespace ldgmrd {

// −ln of each of a multiple of 16 probabilities.
LDGMRD_DECLARE_KERNEL(void surprises(float* probabilities, uint32_t count))

}  // namespace ldgmrd
