// How a block of values is written and read. In order: the values that are kept exactly, the groups
// of the others, each group's lattice, the planes, and each group's indices.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/sources/planes.h"
#include "ldgmrd/sources/values/codebooks.h"
#include "ldgmrd/sources/values/kept_values.h"
#include "ldgmrd/sources/values/scales.h"

namespace ldgmrd::sources {

struct ValueCode {
  ExactRule exact;
  const Scales* scales;
  std::vector<std::optional<Codebooks>> books;  // for each group that has a value
};

// Entries that are masked in the stretch are skipped: they are not coded, and their places in the
// reconstruction stay as they were. The reader must be told which they are.
void write_values(const ValueCode& code, const Stretch& stretch, double noise, Writer& writer,
                  PlaneWriter& planes, uint8_t* reconstruction);

void read_values(Reader& reader, PlaneReader& planes, const NumberType& type, uint32_t count,
                 uint8_t* out, const uint8_t* skipped = nullptr);

}  // namespace ldgmrd::sources
