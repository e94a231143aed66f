// Reads values and biased bits, in tiles that each decode alone.
#pragma once

#include <memory>

#include "ldgmrd/container/container_reader.h"

namespace ldgmrd::container {

std::unique_ptr<ContainerReader> tile_reader(ContainerReader::Start start);

}  // namespace ldgmrd::container
