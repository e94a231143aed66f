// The bits and the error of a field at every noise, from a histogram of its coefficients' sizes and
// from the passes that have been measured.
#pragma once

#include <vector>

#include "ldgmrd/sources/fields/split_tree.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources::fields {

// Noises are in octaves here: log₂ of the noise.
class RoughCurve {
 public:
  RoughCurve() = default;
  // The unit of the coefficients is 2 to this power.
  RoughCurve(const SplitTree& tree, Reals coefficients, int octaves, bool with_plane);

  Forecast at(double octaves) const;
  // Bends the curve through this point.
  void correct(double octaves, const Forecast& measured);
  // To the nearest such point, or ∞.
  double distance(double octaves) const;

 private:
  struct Bin {
    double octaves;
    double count;
  };
  struct Correction {
    double octaves;
    double shift;  // at octaves + shift, the histogram gives the measured bits
    double error_factor;
  };

  Forecast uncorrected(double octaves) const;

  std::vector<Bin> bins_;
  std::vector<Correction> corrections_;  // in rising order
};

// Where a function that falls from `low` to `high` crosses zero, to a millionth of that range.
template <class Function>
double bisected(double low, double high, const Function& function) {
  for (int step = 0; step < 20; ++step) {
    const double middle = (low + high) / 2;
    (function(middle) > 0 ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace ldgmrd::sources::fields
