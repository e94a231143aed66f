// The header and the description of versions 1 and 2.
#pragma once

#include "ldgmrd/container/container.h"
#include "ldgmrd/container/records.h"

namespace ldgmrd::container {

// Both deal in the form, source, version, edition and seed. Only version 1 is written.
void write_first_opening(RecordWriter& records, const ContainerInfo& info);
ContainerInfo read_first_opening(RecordReader& records);

}  // namespace ldgmrd::container
