// Passes over the coefficients of a field's bands, which all see the same contexts: the reader, the
// writer, and a pilot that writes nothing.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/fields/band_layout.h"
#include "ldgmrd/sources/planes.h"

namespace ldgmrd::sources::fields {

struct BandCode {
  std::vector<Band> bands;
  double step;
  uint32_t labels;  // 2 with a plane, and else 1

  // The coefficients of the bands whose level is above 0.
  size_t coded() const;
  // With a plane, each of those has a label, in the order of the scans.
  size_t labelled() const { return labels > 1 ? coded() : 0; }
};

// What an encoder is to code. 16 floats can be read past the last coefficient.
struct Wanted {
  Reals coefficients;
  double per_step;  // steps in one of their units
  double step_over_noise;
};

// Each pass gives `points` what the coefficients of those bands decode to, in steps, and leaves the
// others.

// Draws the labels as an ideal plane would. With a plane, `gaps` gets what label 1 costs each
// coefficient more than label 0. `points` may be null. The forecast leaves out the plane.
Forecast pilot_bands(const BandCode& code, const Wanted& wanted, float* gaps, Reals points,
                     const Progress& progress);

void write_bands(const BandCode& code, const Wanted& wanted, const uint8_t* labels, Writer& writer,
                 Reals points, const Progress& progress);

void read_bands(const BandCode& code, const uint8_t* labels, Reader& reader, Reals points,
                const Progress& progress);

}  // namespace ldgmrd::sources::fields
