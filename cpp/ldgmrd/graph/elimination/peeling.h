// Peeling: a check with one open code bit determines it. Where there is none, all but one of a
// check's open bits are made inactive, which leaves them to dense elimination.
//
// Syndromes are a stored format that rests on these choices and their order
// (docs/embedding-format.md).
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// Checks with more open bits than this take no part: peeling gains little from them.
constexpr uint32_t kMostPeeledBits = 128;

struct Pivot {
  uint32_t check;
  uint32_t bit;  // which it determines, given the inactive bits and those of earlier pivots
};

struct Peeling {
  // Goes on until none of these checks has an open bit.
  void peel(const Graph& graph, const std::vector<uint32_t>& checks, const Progress& progress);

  std::vector<uint8_t> open;  // for each code bit
  std::vector<Pivot> pivots{};
  std::vector<uint32_t> inactive{};
};

}  // namespace ldgmrd
