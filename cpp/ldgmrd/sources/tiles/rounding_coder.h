// Rounds each value to a grid, and codes the points alone. Under a bound on every error, nothing
// does much better on noise.
#pragma once

#include <cstdint>
#include <memory>

#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

// The tile with those values marked too that lie further apart than the points of its grid.
MarkedTile without_coarse_values(MarkedTile tile, const ErrorBound& bound);

// About the bits of write_rounded().
double rounded_bits(const MarkedTile& tile, const ErrorBound& bound);

// A few results may be past the bound, where the type is coarse.
void write_rounded(Writer& writer, const MarkedTile& tile, const ErrorBound& bound,
                   uint8_t* results);
void read_rounded(Reader& reader, const NumberType& type, uint32_t count, const uint8_t* holes,
                  uint8_t* results);

// With the tile's bound, or a tighter one. The tile must outlive it.
std::unique_ptr<Model> model_of_rounding(const MarkedTile& tile);

}  // namespace ldgmrd::sources
