// One split of a box along an axis, into a low and a high half, and what it would save.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/huge_pages.h"

#include "ldgmrd/sources/fields/reals.h"
#include "ldgmrd/sources/fields/split_filters.h"

namespace ldgmrd::sources::fields {

// Of the low half if `high` is false. That one has the odd value out.
Shape half_shape(Shape shape, uint32_t axis, bool high);

// Holds the room for strips. In memory, the low half of a box is followed by the high one.
class Splitter {
 public:
  void split(const Shape& shape, const Split& split, Reals whole, Reals halves);
  void join(const Shape& shape, const Split& split, Reals halves, Reals whole);

  // Some of the lines of a box along one axis.
  struct Sample {
    std::vector<std::pair<Strip, Lines>> strips;
    bool whole_lines = false;
    double weight = 0;  // the values of the box for each of its own
  };
  static Sample sample(const Shape& shape, uint32_t axis, Reals whole, size_t values,
                       uint64_t seed);
  // Roughly, those of the box at this noise: after the split, or as it is if there is none.
  double bits(const Sample& sample, const Split* split, double noise);
  // The rotation that leaves least in the high half.
  static uint32_t best_angle(const Sample& sample);

 private:
  template <class Kernel>
  void apply(Kernel kernel, const Shape& shape, const Split& split, Reals whole, Reals halves);
  double* room_of(const Strip& strip);

  Uncleared<double> room_;
};

}  // namespace ldgmrd::sources::fields
