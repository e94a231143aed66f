// Sorting and counting, in linear time.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/portable_math.h"

namespace ldgmrd::sources {

struct Count {
  int64_t value;
  double count;
};

void radix_sort(std::vector<int64_t>& values);
// None may be NaN.
void radix_sort(std::vector<double>& values);

// The distinct values in rising order.
std::vector<Count> counts_of(const std::vector<int64_t>& values);

// −Σ count × log₂(count / total) over these two, which may be 0.
double entropy_bits(double some, double others);
// count × log₂(total / count), or 0.
double surprise_bits(double count, double total);

}  // namespace ldgmrd::sources
