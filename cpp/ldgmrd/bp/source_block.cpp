#include "ldgmrd/bp/source_block.h"

#include <algorithm>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {

void Block::validate(uint32_t source_bits) const {
  require(beta >= 0 && beta <= kLargestFactor, "beta must be in [0, ", kLargestFactor, "], got ",
          beta);
  uint8_t seen = 0;
  for (uint32_t a = 0; a < source_bits; ++a) seen |= source[a];
  require(seen <= 1, "source bits must be 0 or 1");
  for (uint32_t a = 0; weights != nullptr && a < source_bits; ++a) {
    require(weights[a] >= 0 && weights[a] <= kLargestFactor, "weights must be in [0, ",
            kLargestFactor, "], got ", weights[a], " at index ", a);
  }
}

std::vector<float> Block::couplings(uint32_t source_bits, float limit,
                                    const Progress& progress) const {
  const auto size = [&](double weight) {
    return std::min(static_cast<float>(portable::tanh(beta * weight)), limit);
  };
  std::vector<float> result(source_bits, size(1));
  for (uint32_t a = 0; weights != nullptr && a < source_bits; ++a) {
    result[a] = size(weights[a]);
    progress.poll_at(a);
  }
  for (uint32_t a = 0; a < source_bits; ++a) result[a] *= static_cast<float>(1 - 2 * source[a]);
  return result;
}

}  // namespace ldgmrd
