// What the values of a tile cost one by one, as a sample suggests.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

// In bits, of the `count` items from which these were drawn. Equal ones stand together.
double sample_entropy(const std::vector<uint64_t>& sample, double count);

// Of all unmarked entries without loss, with the table of their values.
double memoryless_bits(const MarkedTile& tile);

// For each value, if it is rounded to a grid through `origin`. The error is in units of the step.
Forecast grid_cost(const MarkedTile& tile, double origin, double step);

}  // namespace ldgmrd::sources
