#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/random.h"

inline std::vector<uint8_t> random_bits(size_t count, uint64_t seed) {
  ldgmrd::Random random(seed);
  std::vector<uint8_t> bits(count);
  for (uint8_t& bit : bits) bit = random.coin() ? 1 : 0;
  return bits;
}
