// An array cut into boxes, by cutting each axis into about equal parts. The boxes are numbered in C
// order. A slab is the fewest boxes in a row that together are a run of the flattened array.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/container/array_form.h"

namespace ldgmrd::container {

constexpr uint64_t kMaxSlabEntries = uint64_t{1} << 27;

struct Run {
  uint64_t first;
  uint64_t count;
};

struct Box {
  Shape sides;
  uint64_t count;
  uint64_t corner;  // the place of its first entry in the flattened array

  // Without the sides of 1, as its tile is coded.
  std::vector<uint32_t> tile_shape() const;
};

class BoxGrid {
 public:
  // Each of `parts` is from 1 to its side.
  BoxGrid(Shape shape, Shape parts);

  const Shape& parts() const { return parts_; }
  uint64_t boxes() const { return count_entries(parts_); }
  // The first is the largest.
  Box box(uint64_t number) const;
  uint64_t boxes_in_a_slab() const { return boxes_in_a_slab_; }
  Run slab_of(uint64_t number) const;

  // Calls visit(run) for the runs that make up a box, in order, until it returns true.
  template <class Visit>
  bool any_run(const Box& box, const Visit& visit) const {
    size_t outer = shape_.size() - 1;  // axes that are not within a run
    while (outer > 0 && box.sides[outer] == shape_[outer]) --outer;
    Run run{box.corner, box.sides[outer] * strides_[outer]};
    Shape index(outer);
    for (uint64_t done = 0; done < box.count; done += run.count) {
      if (visit(run)) return true;
      for (size_t a = outer; a-- > 0;) {
        run.first += strides_[a];
        if (++index[a] < box.sides[a]) break;
        run.first -= index[a] * strides_[a];
        index[a] = 0;
      }
    }
    return false;
  }

 private:
  Shape shape_;
  Shape parts_;
  Shape strides_;
  size_t slab_axis_ = 0;  // the first on which a box is thicker than 1
  uint64_t boxes_in_a_slab_ = 1;
};

}  // namespace ldgmrd::container
