// A 0 or 1 for each value, under probabilities that are learnt from the value before and the one a
// row above. A region of missing data then costs little more than its outline.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

void write_mask(Writer& writer, const std::vector<uint8_t>& mask, uint32_t row_length);
// About what that takes.
double bits_of_mask(const std::vector<uint8_t>& mask, uint32_t row_length);
std::vector<uint8_t> read_mask(Reader& reader, uint32_t count);

}  // namespace ldgmrd::sources
