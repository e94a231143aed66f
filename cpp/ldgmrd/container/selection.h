// The entries of an array that a range on each axis picks. They keep their order, so those in a
// run of the flattened array are a run of the result.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/container/container.h"

namespace ldgmrd::container {

class Selection {
 public:
  // Axes without a range are taken whole.
  Selection(const Shape& array, const std::vector<IndexRange>& ranges);

  // Of the result.
  const Shape& shape() const { return shape_; }
  uint64_t count() const { return count_; }

  // How many come before this place in the flattened array.
  uint64_t rank(uint64_t place) const;
  uint64_t count_in(uint64_t first, uint64_t count) const {
    return rank(first + count) - rank(first);
  }
  // Copies those of a run, whose entries have `size` bytes each, to `out`.
  void copy(uint64_t first, uint64_t count, const uint8_t* run, size_t size, uint8_t* out) const;

 private:
  struct Axis {
    uint64_t side;
    uint64_t start;
    uint64_t step;
    uint64_t count;

    uint64_t below(uint64_t index) const;
  };

  Shape shape_;
  uint64_t total_;
  uint64_t count_;
  std::vector<Axis> axes_;  // joined where that picks the same entries
};

}  // namespace ldgmrd::container
