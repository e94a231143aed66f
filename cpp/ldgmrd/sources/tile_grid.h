// Where an entry's neighbours are in a flattened tile. Those past an edge are simply the entries
// that stand there in the flat order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ldgmrd::sources {

struct TileGrid {
  // A tile of one row has earlier entries of that row where others have the rows above.
  static constexpr uint32_t kFoldedRow = 5;

  uint32_t count;
  uint32_t row = 0;    // the distance to the entry above, or 0
  uint32_t plane = 0;  // and to the one in the plane before, or 0

  // Of a box, or without a shape of a run with rows of this length.
  TileGrid(uint32_t entries, const std::vector<uint32_t>& shape, uint32_t row_length)
      : count(entries) {
    if (shape.empty() && row_length > 1 && row_length < count) row = row_length;
    uint32_t stride = 1;
    for (auto side = shape.rbegin(); side != shape.rend() && plane == 0; ++side) {
      stride *= *side;
      if (*side > 1 && stride < count) (row == 0 ? row : plane) = stride;
    }
  }

  // How far back the entry is that lies so many planes, rows and places before. At least 1.
  uint32_t back(int64_t planes, int64_t rows, int64_t places) const {
    const int64_t distance = planes * plane + rows * (row == 0 ? kFoldedRow : row) + places;
    return static_cast<uint32_t>(std::max<int64_t>(1, distance));
  }
};

}  // namespace ldgmrd::sources
