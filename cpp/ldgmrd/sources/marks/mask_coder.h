// Which entries of a tile have a mark. A region costs little more than its outline, and scattered
// entries cost their entropy.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/tile_grid.h"

namespace ldgmrd::sources {

enum class MaskCode : uint8_t { gaps, scattered, regions, all };

// The entries whose label is `label`. Those with a label from 1 to `label` − 1 are known to the
// decoder, and cost nothing.
struct Mask {
  const TileGrid& grid;
  const uint8_t* labels;
  uint8_t label;
};

struct MaskPlan {
  MaskCode code;
  double bits;
};

// The mask has an entry.
MaskPlan plan_mask(const Mask& mask);
void write_mask(Writer& writer, const Mask& mask, MaskCode code);
// Gives `label` to some of the entries whose label is 0, and returns how many.
uint32_t read_mask(Reader& reader, const TileGrid& grid, uint8_t label, uint8_t* labels);

}  // namespace ldgmrd::sources
