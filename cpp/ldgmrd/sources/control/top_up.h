// Spends what a budget has left where no noise can: near lossless, and just above what a bound on
// every error needs.
#pragma once

#include <vector>

#include "ldgmrd/sources/control/coded_pass.h"

namespace ldgmrd::sources {

// Brings the first entries of each tile nearer to their values, until the pass is within the window
// or lossless. The target must be a rate.
void top_up(const Job& job, const std::vector<Stretch>& stretches, Pass& pass, const Window& window,
            const Progress& progress);

}  // namespace ldgmrd::sources
