// Bits that are not balanced. Most codebooks hold a single entry, and are best seen as a ladder:
// each plane sends the values whose bit is 0 to the codebook {digit}, and the others on to the next
// rung. So the digits spell the share of ones in the reconstruction in binary, and all planes
// together are under twice as long as the block. The last codebook may hold both 0 and 1.
#pragma once

#include <memory>

#include "ldgmrd/sources/planes.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

std::unique_ptr<Model> model_of_bits(const Stretch& stretch);

void read_bits(Reader& reader, PlaneReader& planes, uint32_t count, uint8_t* out);

}  // namespace ldgmrd::sources
