// Sums of fields that lie on the lattice x = 0, ±step, ±2 step, ...
//
// The densities have the Nishimori symmetry (58) and (59), q(−x) = e^(−2x) q(x), so they are stored
// as the masses of |x|. It also makes q(x) e^(−x) even, and small far out. The cosine transform of
// that function turns sums into products, and a short period serves however large the sum.
#pragma once

#include <cstddef>
#include <vector>

namespace ldgmrd::cavity {

using Density = std::vector<double>;
using Spectrum = std::vector<double>;

inline void add_scaled(Density& mixture, double weight, const Density& part) {
  for (size_t k = 0; k < mixture.size(); ++k) mixture[k] += weight * part[k];
}

class Lattice {
 public:
  // For terms up to `terms` steps. Sums from `reach` on count as infinite, which changes an
  // overlap by about e^(−2 reach).
  Lattice(double step, size_t terms, double reach);

  // The finite |x| are those of indices 0 ... points() − 1. A spectrum has one entry more.
  size_t points() const { return points_; }
  double field(size_t index) const { return step_ * static_cast<double>(index); }

  Spectrum spectrum(const Density& term) const;
  // Sets `weights` to those that read the mass at `index` off a spectrum.
  void reader(size_t index, std::vector<double>& weights) const;
  // The masses at the finite points.
  Density masses(const Spectrum& spectrum) const;

 private:
  void cosines(size_t index, double scale, double* out) const;

  double step_;
  size_t points_;
  std::vector<double> circle_;   // cos(πk / points) over one period
  std::vector<double> forward_;  // the spectrum of each possible term
};

// vector × matrix, the matrix having one row of `columns` entries for each entry of the vector.
std::vector<double> times_matrix(const std::vector<double>& vector,
                                 const std::vector<double>& matrix, size_t columns);

}  // namespace ldgmrd::cavity
