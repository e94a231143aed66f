// Whether to cut an array into boxes, and into which.
#pragma once

#include <optional>

#include "ldgmrd/container/container.h"
#include "ldgmrd/container/tiles/box_grid.h"

namespace ldgmrd::container {

// Makes a pass over the entries. None if no axis has memory, so that runs serve as well.
std::optional<BoxGrid> choose_boxes(ByteSource& entries, const uint8_t* masked, Dtype dtype,
                                    const Shape& shape, const Cuts& cuts, const Progress& progress);

}  // namespace ldgmrd::container
