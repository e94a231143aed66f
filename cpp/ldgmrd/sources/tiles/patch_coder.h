// Codes a box without loss by which of its neighbours each entry repeats. It suits maps of labels,
// whose patches then cost little more than their outlines.
#pragma once

#include <cstdint>

#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

// From a sample: what the unmarked entries cost that repeat no neighbour, or ∞ if few do.
double patch_bits(const MarkedTile& tile);

// Masked entries are not coded, and count as copies of the entry before. `results` gets all so.
void write_patches(Writer& writer, const Stretch& stretch, uint8_t* results);
void read_patches(Reader& reader, const NumberType& type, uint32_t count,
                  const std::vector<uint32_t>& shape, const uint8_t* holes, uint8_t* results);

}  // namespace ldgmrd::sources
