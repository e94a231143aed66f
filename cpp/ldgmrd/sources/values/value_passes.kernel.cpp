#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/values/value_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace {

constexpr size_t kValueWidth = kWidth / 2;
using ValueVector = double __attribute__((vector_size(8 * kValueWidth)));
using ValueMask = int64_t __attribute__((vector_size(8 * kValueWidth)));
using CellVector = int32_t __attribute__((vector_size(4 * kValueWidth)));

// Up to a vector of values, with NaN for those past the `left` that there are.
LDGMRD_INLINE ValueVector read_some(const double* values, size_t left) {
  if (left >= kValueWidth) return read<ValueVector>(values);
  ValueVector some = __builtin_nan("") - ValueVector{};
  for (size_t k = 0; k < left; ++k) some[k] = values[k];
  return some;
}

template <class Vector, class Item>
LDGMRD_INLINE void write_some(const Vector& vector, Item* out, size_t left) {
  if (left >= kValueWidth) return void(__builtin_memcpy(out, &vector, sizeof vector));
  for (size_t k = 0; k < left; ++k) out[k] = vector[k];
}

LDGMRD_INLINE ValueVector value_sizes(ValueVector values) {
  return ValueVector(ValueMask(values) & INT64_MAX);
}

LDGMRD_INLINE ValueVector only_where(ValueMask mask, ValueVector values) {
  return ValueVector(mask & ValueMask(values));
}

}  // namespace

Extremes find_extremes(const double* values, size_t count, double limit) {
  ValueVector least = limit - ValueVector{};
  ValueVector most = -least;
  ValueMask counted{};
  for (size_t at = 0; at < count; at += kValueWidth) {
    const ValueVector some = read_some(values + at, count - at);
    const auto inside = ValueMask(value_sizes(some) < limit);
    // All ones are a NaN, which no comparison takes.
    const auto usable = ValueVector(ValueMask(some) | ~inside);
    least = usable < least ? usable : least;
    most = usable > most ? usable : most;
    counted -= inside;
  }
  Extremes found{limit, -limit, 0};
  for (size_t k = 0; k < kValueWidth; ++k) {
    // Adding 0 turns −0 into 0, so that the order of the lanes cannot matter.
    found.least = (least[k] < found.least ? least[k] : found.least) + 0.0;
    found.most = (most[k] > found.most ? most[k] : found.most) + 0.0;
    found.count += static_cast<size_t>(counted[k]);
  }
  return found;
}

void find_cells(const double* values, size_t count, CellGrid grid, int32_t* cells) {
  const ValueVector lowest{};
  const ValueVector highest = 2.0 * kFarthestCell - lowest;
  for (size_t at = 0; at < count; at += kValueWidth) {
    const ValueVector steps =
        (read_some(values + at, count - at) - grid.origin) * grid.steps_per_value;
    ValueVector place = steps * grid.parts + double{kFarthestCell};
    place = place > lowest ? place : lowest;
    place = place < highest ? place : highest;
    write_some(__builtin_convertvector(place, CellVector) - kFarthestCell, cells + at, count - at);
  }
}

RowSize add_row_sizes(const double* row, size_t count, double factor, const SizeSums& sums) {
  constexpr size_t kWays = 8;  // at every level, which fixes the order of the sums
  constexpr size_t kVectors = kWays / kValueWidth;
  const auto [centre, inverse, column_sums, column_counts] = sums;
  ValueVector totals[kVectors]{};
  ValueVector counts[kVectors]{};
  for (size_t first = 0; first < count; first += kWays) {
#pragma GCC unroll 4
    for (size_t v = 0; v < kVectors; ++v) {
      const size_t at = first + v * kValueWidth;
      if (at >= count) break;
      const size_t left = count - at;
      const ValueVector any = value_sizes(read_some(row + at, left) - centre) * inverse;
      const auto inside = ValueMask(any <= 1.0);
      const ValueVector size = only_where(inside, any);
      const ValueVector one = only_where(inside, 1.0 - ValueVector{});
      totals[v] += size;
      counts[v] += one;
      write_some(read_some(column_sums + at, left) + size * factor, column_sums + at, left);
      write_some(read_some(column_counts + at, left) + one, column_counts + at, left);
    }
  }
  RowSize found{0, 0};
  for (size_t k = 0; k < kWays; ++k) {
    found.sum += totals[k / kValueWidth][k % kValueWidth];
    found.count += counts[k / kValueWidth][k % kValueWidth];
  }
  return found;
}

}  // namespace ldgmrd::LDGMRD_LEVEL
