// A few entries that stand for all of a stretch.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

// The ranks of about `wanted` of the entries that are within these ranks and not skipped, or of all
// of them, in rising order.
inline std::vector<uint64_t> sample_ranks(const Stretch& stretch, const uint8_t* skipped,
                                          Ranks within, uint32_t wanted) {
  const NumberType type = stretch.type;
  std::vector<uint64_t> ranks;
  // One from each stride, at random, so that no period of the data shows.
  for (uint32_t stride = std::max(1U, stretch.count / wanted);;) {
    Random random(stride);
    for (uint32_t first = 0; first < stretch.count; first += stride) {
      const uint32_t place = first + random.below(stride);
      if (place >= stretch.count || (skipped != nullptr && skipped[place] != 0)) continue;
      const uint64_t rank = type.rank(type.load(stretch.data, place));
      if (rank >= within.low && rank <= within.high) ranks.push_back(rank);
    }
    if (stride == 1 || 2 * ranks.size() >= wanted) break;
    stride = static_cast<uint32_t>(std::max<uint64_t>(1, stride * (ranks.size() + 1) / wanted));
    ranks.clear();
  }
  std::sort(ranks.begin(), ranks.end());
  return ranks;
}

}  // namespace ldgmrd::sources
