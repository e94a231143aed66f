// Entries that a transform would spread over many coefficients, and that a mark takes for less.
#pragma once

#include <cstdint>
#include <optional>

#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

// Marks the entries that stand out from all their neighbours by `least` and by far more than is
// usual, unless they are more than `most`.
void mark_spikes(MarkedTile& tile, double least, double most);

// The tile with its commonest value marked too, if that is far commoner than any other.
std::optional<MarkedTile> without_frequent_value(const MarkedTile& tile);

}  // namespace ldgmrd::sources
