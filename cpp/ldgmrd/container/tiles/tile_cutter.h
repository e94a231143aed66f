// Cuts the entries of an array into tiles as they arrive: boxes if there is a grid, and else runs.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/base/huge_pages.h"
#include "ldgmrd/container/container.h"
#include "ldgmrd/container/tiles/box_grid.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::container {

class TileCutter {
 public:
  // `whole` has the type, the mask and the rules of the array.
  TileCutter(ByteSource& entries, const Shape& shape, sources::Stretch whole,
             std::optional<BoxGrid> grid, const CompressSettings& settings);

  uint64_t tiles() const { return tiles_; }
  // That share a search for the noise.
  uint64_t batch_tiles() const { return batch_tiles_; }

  void restart(bool last);
  // They stay valid until the next call.
  std::vector<sources::Stretch> take(uint64_t count);
  // Throws if the entries go on after the last tile.
  void expect_end();

 private:
  struct Room {
    Uncleared<uint8_t> entries;
    Uncleared<uint8_t> mask;
  };

  ByteSpan read(uint64_t count);
  std::vector<sources::Stretch> take_runs(uint64_t count);
  std::vector<sources::Stretch> take_boxes(const BoxGrid& grid, uint64_t count);
  // Copies a box out of the present slab.
  void gather(const BoxGrid& grid, uint64_t number, Room& room, sources::Stretch& tile) const;

  ByteSource& entries_;
  uint64_t total_;
  sources::Stretch whole_;
  std::optional<BoxGrid> grid_;
  unsigned threads_;
  uint64_t run_values_ = 0;
  uint64_t tiles_ = 0;
  uint64_t batch_tiles_ = 1;

  uint64_t taken_ = 0;
  std::vector<uint8_t> buffer_;
  ByteSpan slab_;
  std::vector<Room> rooms_;  // for the boxes of one call
};

}  // namespace ldgmrd::container
