// The passes over all values of a block.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ldgmrd/simd/level.h"

namespace ldgmrd {

// Of the values that are smaller in size than a limit.
struct Extremes {
  double least;
  double most;
  size_t count;
};
LDGMRD_DECLARE_KERNEL(Extremes find_extremes(const double* values, size_t count, double limit))

// Equal cells, `parts` to a step, of which number 0 starts at the origin.
struct CellGrid {
  double origin;
  double steps_per_value;
  double parts;
};
// Cells are held within this size, and NaN gets the lowest.
constexpr int32_t kFarthestCell = 1 << 29;
LDGMRD_DECLARE_KERNEL(void find_cells(const double* values, size_t count, CellGrid grid,
                                      int32_t* cells))

// A value's size is |value − centre| × inverse, and counts only up to 1.
struct SizeSums {
  double centre;
  double inverse;
  double* column_sums;  // get each size times the row's factor
  double* column_counts;
};
struct RowSize {
  double sum;
  double count;
};
LDGMRD_DECLARE_KERNEL(RowSize add_row_sizes(const double* row, size_t count, double factor,
                                            const SizeSums& sums))

}  // namespace ldgmrd
