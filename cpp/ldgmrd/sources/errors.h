// What a reconstruction gets wrong, as measured. Sums of squares are kept as their roots, which
// hold any scale that a double does.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

struct Errors {
  uint64_t finite = 0;   // values that are neither missing nor masked, of which all else speaks
  uint64_t changed = 0;  // values
  double largest = 0;
  double norm = 0;    // √Σ error²
  double mean = 0;    // of the values
  double spread = 0;  // √Σ (value − mean)²

  Errors() = default;
  Errors(const Stretch& stretch, const std::vector<Ranks>& missing, const uint8_t* reconstruction);

  Errors& operator+=(const Errors& other);
  double root_mean_square() const;
  // The variance of the values over the mean squared error, in dB; ∞ without errors.
  double signal_to_noise() const;
};

uint64_t count_finite(const Stretch& stretch);

}  // namespace ldgmrd::sources
