// What becomes of a coder's errors after it, if they are Gaussian.
#pragma once

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

// Both take the forecast of `count` values, and a size in units of the noise.

// When results are rounded to a grain of which the values are multiples.
Forecast after_rounding(const Forecast& coded, double count, double grain);
// When errors past `reach` are corrected.
Forecast after_corrections(const Forecast& coded, double count, double reach);

}  // namespace ldgmrd::sources
