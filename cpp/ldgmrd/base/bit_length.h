#pragma once

#include <cstdint>

namespace ldgmrd {

// The number of binary digits; none for 0.
inline uint32_t bit_length(uint64_t value) { return value == 0 ? 0 : 64 - __builtin_clzll(value); }

}  // namespace ldgmrd
