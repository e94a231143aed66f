// Codes a tile in the fewest bytes that keep every error within a bound, or without loss.
#pragma once

#include "ldgmrd/sources/control/job.h"

namespace ldgmrd::sources {

// Unless it is `lossless`, the stretch's rules have the bound.
CodedBlock smallest_tile(const Job& job, const Stretch& stretch, bool lossless,
                         const Progress& progress);

}  // namespace ldgmrd::sources
