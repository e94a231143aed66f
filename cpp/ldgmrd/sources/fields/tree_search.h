// Chooses the splits of a field, by a rough count of bits on a sample of each band.
#pragma once

#include "ldgmrd/sources/fields/split_tree.h"

namespace ldgmrd::sources::fields {

// Up to this effort, the search takes few samples and short filters.
constexpr int kLastHurriedEffort = 2;

struct Growth {
  double noise;  // in the units of the values
  int effort;
  uint32_t attempt;  // The search is greedy, so another attempt may find a better tree.
};

// Both split the bands in `values` as they add to the tree, and spoil `spare`.

// Splits the lowest band again and again, as a plain wavelet transform does.
void grow_trunk(SplitTree& tree, Reals values, Reals spare, const Growth& growth,
                const Progress& progress);
// Splits the other bands for as long as that pays.
void grow_branches(SplitTree& tree, Reals values, Reals spare, const Growth& growth,
                   const Progress& progress);

}  // namespace ldgmrd::sources::fields
