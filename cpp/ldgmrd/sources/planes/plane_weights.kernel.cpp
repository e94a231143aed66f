#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/planes/plane_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {

GapSums sum_gaps(const float* gaps, uint32_t count) {
  constexpr uint32_t kGapsInASum = 1024;  // More could underflow the product in single precision.
  GapSums sums{0, 0, 0};
  for (uint32_t first = 0; first < count; first += kGapsInASum) {
    Lanes weights = 0.F;
    Lanes entropies = 0.F;
    Lanes squares = 0.F;
    Lanes likeliest = 1.F;  // the probability of all cheaper bits
    for (uint32_t at = first; at < count && at < first + kGapsInASum; at += kLanes) {
      FloatRow row;
      if (count - at >= kLanes) {
        __builtin_memcpy(&row, gaps + at, sizeof row);
      } else {
        for (uint32_t k = 0; k < kLanes; ++k) row.lane[k] = at + k < count ? gaps[at + k] : 0;
      }
      const Lanes weight = min(abs(Lanes(row)), kHeaviestGap);
      // exp(weight), as the 16th power of a series.
      const Lanes y = weight * (1.F / 16);
      Lanes odds = 1.F + y * (1.F + y * (0.5F + y * (1.F / 6 + y * (1.F / 24))));
      for (int k = 0; k < 4; ++k) odds = odds * odds;
      const Lanes upset = 1.F / (1.F + odds);
      const Lanes mean = 1.F - (upset + upset);
      weights = weights + weight;
      entropies = entropies + weight * upset;
      likeliest = likeliest * (1.F - upset);
      squares = squares + mean * mean;
    }
    sums = {sums.weight + sum(weights), sums.entropy + sum(entropies - log(likeliest)),
            sums.square + sum(squares)};
  }
  // The lanes past the end had a gap of 0, and so an entropy of ln 2.
  sums.entropy -= (kLanes - 1 - (count + kLanes - 1) % kLanes) * 0.6931471805599453;
  return sums;
}

void split_gaps(const float* __restrict gaps, const uint8_t* __restrict dither, uint32_t count,
                float scale, uint8_t* __restrict source, double* __restrict weights) {
  for (uint32_t k = 0; k < count; ++k) {
    // On their patterns, which compilers turn into vectors more readily.
    const auto pattern = read<uint32_t>(gaps + k);
    const uint32_t size = pattern & INT32_MAX;
    const float limit = kHeaviestGap;
    const uint32_t held = size < read<uint32_t>(&limit) ? size : read<uint32_t>(&limit);
    source[k] = static_cast<uint8_t>(dither[k] ^ pattern >> 31);
    weights[k] = read<float>(&held) * scale;
  }
}

}  // namespace ldgmrd::LDGMRD_LEVEL
