// Codes the steps of a tile's corrections under probabilities that are learned from their
// neighbours. It serves a few among many zeros, and large ones everywhere.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/tile_grid.h"

namespace ldgmrd::sources {

// More than steps take on average. Room for symbols costs no memory until it is used.
constexpr size_t kSymbolsForEachStep = 6;

// A step is below 2⁶² in size. Where a byte of `skipped` is not 0 it is 0, and is not coded.
void write_steps(Writer& writer, const TileGrid& grid, const uint8_t* skipped,
                 const std::vector<int64_t>& steps);
std::vector<int64_t> read_steps(Reader& reader, const TileGrid& grid, const uint8_t* skipped);

}  // namespace ldgmrd::sources
