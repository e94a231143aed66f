// Brings the results that are past a bound back within it: by whole steps, or where no step will
// do, by storing the value itself.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/corrections/stride.h"
#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

// Corrects `results` as the reader will, to within the tile's bound. Corrected ones are within its
// range, and none is missing. Marked entries are left alone.
void write_corrections(Writer& writer, const MarkedTile& tile, const Stride& stride, Ranks limits,
                       uint8_t* results, const Progress& progress = {});
inline void write_no_corrections(Writer& writer) { writer.bits(0, 1); }

void read_corrections(Reader& reader, const NumberType& type, uint32_t count,
                      const std::vector<uint32_t>& shape, const uint8_t* holes, Ranks limits,
                      uint8_t* results);

}  // namespace ldgmrd::sources
