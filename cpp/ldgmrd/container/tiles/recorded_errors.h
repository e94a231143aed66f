// The errors that the writer measured: packed into the description of a short container, or else in
// an end record.
#pragma once

#include "ldgmrd/container/container.h"
#include "ldgmrd/container/tiles/description_reader.h"

namespace ldgmrd::container {

constexpr size_t kMostShortErrorBytes = 28;
constexpr size_t kTileEndBytes = 27;

// Unless it must be `exact`, the root mean square is cut to nine digits, in `info` too.
void write_short_errors(sources::Writer& out, ContainerInfo& info, bool exact);
void read_short_errors(DescriptionReader& in, ContainerInfo& info);

void write_tile_end(RecordWriter& records, const ContainerInfo& info);
// Of version 2 too.
void read_tile_end(RecordReader& records, ContainerInfo& info);

}  // namespace ldgmrd::container
