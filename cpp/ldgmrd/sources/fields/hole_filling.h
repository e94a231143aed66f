// Gives the holes of a field the values that cost least to code. The decoder never learns how.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/fields/split_tree.h"

namespace ldgmrd::sources::fields {

// Replaces each NaN by what the values around it suggest, or by 0 if there are none. Returns where
// they were.
std::vector<uint32_t> fill_smoothly(const Shape& shape, Reals values);

// Shrinks the coefficients and puts the known values back, `rounds` times. The threshold of the
// shrinking falls from the first to the last. `coefficients` holds those of the field before and
// after, and `spare` is as large.
struct Shrinking {
  int rounds;
  double first;
  double last;
};
void fill_sparsely(const SplitTree& tree, const std::vector<uint32_t>& holes,
                   const Shrinking& shrinking, Reals coefficients, Reals spare,
                   const Progress& progress);

}  // namespace ldgmrd::sources::fields
