// Whether the least or the greatest value of a stretch stands so far from all others that it may
// be a fill value of which nobody told.
#pragma once

#include <cstdint>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

enum class End : uint8_t { low, high };

// `ends` are those of the entries that are not skipped. An end that has been `trimmed` already must
// stand further off, so that a heavy tail is not taken one value after another.
bool stands_far(const Stretch& stretch, const uint8_t* skipped, Ranks ends, End end,
                bool trimmed = false);

}  // namespace ldgmrd::sources
