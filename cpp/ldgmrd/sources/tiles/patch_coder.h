// Codes a box without loss by which of its neighbours each entry repeats. It suits maps of labels,
// whose patches then cost little more than their outlines.
#pragma once

#include <cstdint>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

// From a sample: what the entries cost that repeat no neighbour, and that are not masked.
double least_patch_bits(const Stretch& stretch);

// Masked entries are not coded, and count as copies of the entry before. `results` gets all so.
void write_patches(Writer& writer, const Stretch& stretch, uint8_t* results);
void read_patches(Reader& reader, const NumberType& type, uint32_t count,
                  const std::vector<uint32_t>& shape, const uint8_t* holes, uint8_t* results);

}  // namespace ldgmrd::sources
