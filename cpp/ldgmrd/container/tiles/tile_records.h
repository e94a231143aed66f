// The records of version 3, around its tiles. A short container has all in one record, and a long
// one has a header before each tile and an end record, much as version 2 has.
#pragma once

#include <optional>

#include "ldgmrd/container/container.h"
#include "ldgmrd/container/records.h"
#include "ldgmrd/container/tiles/box_grid.h"

namespace ldgmrd::container {

// The opening has at most 65535 bytes, of which a description never takes the other 535.
constexpr size_t kMostShortTileBytes = 65000;
constexpr size_t kTileHeaderBytes = 6;

struct TileOpening {
  ContainerInfo info;  // with its errors only if it is short
  std::optional<BoxGrid> grid{};
  std::optional<Bytes> only_tile{};  // of a short container, and empty if it has no entries
};

// Leaves in `opening` the errors as they are recorded.
void write_tile_opening(RecordWriter& records, TileOpening& opening);
TileOpening read_tile_opening(RecordReader& records);

struct TileHeader {
  uint32_t count;  // of entries
  uint64_t bytes;
};

void write_tile_header(RecordWriter& records, TileHeader header);
// Of version 2 too.
TileHeader read_tile_header(RecordReader& records);

}  // namespace ldgmrd::container
