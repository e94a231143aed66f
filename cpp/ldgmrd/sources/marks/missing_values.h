// Which values of a stretch count as missing.
#pragma once

#include <algorithm>
#include <vector>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

// Those that the rules name, and their fill value unless it is data here: unless it lies among the
// other values and is scattered like them.
std::vector<Ranks> missing_ranks(const Stretch& stretch);

inline bool is_within(Ranks ranks, uint64_t rank) {
  return rank >= ranks.low && rank <= ranks.high;
}

inline bool is_among(const std::vector<Ranks>& list, uint64_t rank) {
  return std::any_of(list.begin(), list.end(), [=](Ranks ranks) { return is_within(ranks, rank); });
}

// All but NaN, the infinities, and numbers so large that their sums could overflow.
Ranks ordinary_ranks(const NumberType& type);

}  // namespace ldgmrd::sources
