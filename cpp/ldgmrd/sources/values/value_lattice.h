// The points that values are rebuilt from, as a block stores them. Point i belongs to codebook
// i mod 2^planes. The points lie on a uniform grid, but for a few near the middle of the data.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

constexpr uint32_t kMaxPlanes = 2;  // Four codebooks are within 0.001 dB of infinitely many.
constexpr uint32_t kMaxLabels = 1U << kMaxPlanes;

struct Lattice {
  static constexpr int32_t kShiftsPerStep = 128;
  static constexpr uint32_t kMaxShifts = 1024;
  static constexpr int32_t kLargestShift = 1 << 20;

  // The nearest step that can be stored. It has 11 significant bits.
  static double storable(double step);

  uint32_t planes = 0;
  double step = 1;
  int32_t offset = 0;  // of every point, from 0 to kShiftsPerStep − 1
  int64_t first_shifted = 0;
  std::vector<int32_t> shifts{};  // of that point and the next ones

  uint32_t labels() const { return 1U << planes; }

  // Where a point would be with this shift.
  double on_grid(int64_t index, int32_t shift = 0) const {
    return (static_cast<double>(index) + (offset + shift) * (1.0 / kShiftsPerStep)) * step;
  }
  // Before it is rounded to the array's type.
  double point(int64_t index) const {
    const uint64_t place = static_cast<uint64_t>(index) - static_cast<uint64_t>(first_shifted);
    return on_grid(index, place < shifts.size() ? shifts[place] : 0);
  }

  // The bits that write() takes.
  double bits() const;
  void write(Writer& writer) const;
  static Lattice read(Reader& reader);
};

}  // namespace ldgmrd::sources
