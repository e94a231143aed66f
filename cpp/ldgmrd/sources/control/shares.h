// Shares out a target among tiles that are too many to be in memory at once.
#pragma once

#include <functional>
#include <vector>

#include "ldgmrd/sources/control/job.h"
#include "ldgmrd/sources/control/way_choice.h"

namespace ldgmrd::sources {

// A tile gets its fixed amount, and a part of the rest of the target that goes by its weight.
struct Share {
  double fixed = 0;
  double weight = 0;

  Share operator+(const Share& other) const { return {fixed + other.fixed, weight + other.weight}; }
};

// Goes over the array once more, and calls visit(number, stretch) for each tile, on any thread.
using TileWalk = std::function<void(const std::function<void(size_t, const Stretch&)>& visit)>;

// The weights are forecasts at one noise. Those fail where a budget is near what a bound needs, or
// makes a tile lossless, so such tiles are coded to learn their size.
std::vector<Share> share_out(const Job& job, const std::vector<Sketch>& sketches, double aim,
                             const TileWalk& walk, const Progress& progress);

}  // namespace ldgmrd::sources
