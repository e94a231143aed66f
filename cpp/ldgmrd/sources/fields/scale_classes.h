// How likely the points of a field's coefficients are at each expected size, before any is seen.
//
// Points lie near multiples of a step. Without a plane, index n stands for multiple n. With one,
// label 0 has the even multiples, and label 1 has zero and the odd ones.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/adaptive_table.h"

namespace ldgmrd::sources::fields {

// The symbol after which an index goes on in plain bits.
constexpr uint32_t kEscape = AdaptiveTable::kSymbols - 1;

inline int64_t multiple_of(int64_t index, uint32_t labels, uint32_t label) {
  return std::max<int64_t>(index * labels - label, 0);
}

// A table for each class and label.
std::vector<AdaptiveTable> first_tables(uint32_t labels, bool with_nats);

}  // namespace ldgmrd::sources::fields
