// The filters that split a band. Stored fields depend on every digit; docs/format.md defines them.
#pragma once

#include <cstdint>
#include <utility>

#include "ldgmrd/sources/fields/box_shape.h"
#include "ldgmrd/sources/fields/wavelet_kernels.h"

namespace ldgmrd::sources::fields {

// Filter 0 rotates pairs of neighbours by one of 32 angles. The others are wavelets: the 9/7 one,
// and then nearly orthogonal ones in the order of their lengths.
constexpr uint32_t kFilters = 8;
constexpr uint32_t kBiorthogonal = 1;
constexpr uint32_t kShortestOrthogonal = 2;
constexpr uint32_t kAngles = 32;

struct Split {
  uint32_t axis = 0;
  uint32_t filter = 0;
  uint32_t angle = 0;
  bool wraps = false;  // as longitudes do
};

inline bool can_wrap(const Shape& shape, const Split& split) {
  return split.filter > 0 && shape[split.axis] % 2 == 0;
}

std::pair<double, double> cosine_and_sine(uint32_t angle);
Lifting lifting_of(const Split& split);
// About the time that it takes for each value, in products.
double work_of(const Split& split);

}  // namespace ldgmrd::sources::fields
