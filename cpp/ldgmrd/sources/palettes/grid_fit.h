// Finds the even spacing of values that were once integers: counts, rounded decimals, or packed
// numbers with a scale and an offset.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/marks/marked_tile.h"
#include "ldgmrd/sources/palettes/palette.h"

namespace ldgmrd::sources {

// About the gap between neighbouring values, if the tile's sample shows them to be fewer than the
// type has. Otherwise 0.
double spacing_of(const MarkedTile& tile);

struct GridFit {
  std::vector<uint64_t> places;  // of the values, from 0
  // Through the two ends, which is exact if the values are, and by least squares.
  std::vector<LevelGrid> grids;
};

// The values are finite and do not fall. The fit is empty if they lie on no grid.
GridFit fit_grid(const std::vector<double>& values);

}  // namespace ldgmrd::sources
