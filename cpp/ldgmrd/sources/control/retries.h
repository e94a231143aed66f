// Encodes tiles until their measured amount is within a window. Forecasts only say where to look.
#pragma once

#include "ldgmrd/sources/control/coded_pass.h"

namespace ldgmrd::sources {

// What a field may leave unused beyond its window, in bits a value.
constexpr double kFieldScatter = 0.004;

// The amount is above the window only if no noise takes less, and below it only if none that was
// tried takes more and is within it.
Pass pass_in_window(const Job& job, const TileModels& models, const Window& window,
                    const Progress& progress);

}  // namespace ldgmrd::sources
