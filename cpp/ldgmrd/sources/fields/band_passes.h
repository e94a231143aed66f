// Passes over the coefficients of a field's bands, which all see the same contexts: the reader, the
// writer, and a pilot that writes nothing.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/fields/band_layout.h"
#include "ldgmrd/sources/planes.h"

namespace ldgmrd::sources::fields {

// How coefficients are quantized. All but the bands' levels is in the coefficients' own units.
struct BandCode {
  std::vector<Band> bands;
  double step;
  uint32_t labels;  // 2 with a plane, and else 1

  // Those in the bands whose level is above 0. Each has a label, in the order of the scans.
  size_t coded() const;
};

// Each pass gives `points` what the coefficients of those bands decode to, and leaves the others.

// Draws the labels as an ideal plane would. If `gaps` is given, it gets what label 1 costs each
// coefficient more than label 0. `points` may be null. The forecast leaves out the plane's loss.
struct Pilot {
  Forecast forecast;
  double plane_bits = 0;
};
Pilot pilot_bands(const BandCode& code, const double* coefficients, double noise, float* gaps,
                  double* points, const Progress& progress);

void write_bands(const BandCode& code, const double* coefficients, double noise,
                 const uint8_t* labels, Writer& writer, double* points, const Progress& progress);

void read_bands(const BandCode& code, const uint8_t* labels, Reader& reader, double* points,
                const Progress& progress);

}  // namespace ldgmrd::sources::fields
