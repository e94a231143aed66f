// Writes version 3: values and biased bits, in tiles that each decode alone.
#pragma once

#include "ldgmrd/container/container.h"

namespace ldgmrd::container {

// `info` has the form, with its shape, and the source and the seed. Bits come as bytes of 0 and 1.
// `masked` is null, or has a byte for each entry.
ContainerInfo write_tiles(ByteSource& entries, const uint8_t* masked, ContainerInfo info,
                          ByteSink& sink, const CompressSettings& settings,
                          const Progress& progress);

}  // namespace ldgmrd::container
