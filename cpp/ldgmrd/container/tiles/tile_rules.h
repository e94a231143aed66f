// What the settings ask of every entry, in the patterns of its dtype.
#pragma once

#include "ldgmrd/container/container.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::container {

// Throws if the dtype cannot hold a missing value.
sources::Rules rules_of(const CompressSettings& settings, Dtype dtype);

}  // namespace ldgmrd::container
