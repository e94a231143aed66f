#include "ldgmrd/cavity/grid/lattice_sums.h"

#include <cmath>
#include <numeric>

namespace ldgmrd::cavity {

Lattice::Lattice(double step, size_t terms, double reach)
    : step_(step),
      points_(static_cast<size_t>(std::ceil(reach / step))),
      circle_(2 * points_),
      forward_((terms + 1) * (points_ + 1)) {
  const double angle = std::acos(-1.0) / static_cast<double>(points_);
  for (size_t k = 0; k < circle_.size(); ++k) circle_[k] = std::cos(angle * static_cast<double>(k));
  for (size_t index = 0; index <= terms; ++index) {
    cosines(index, 1 / std::cosh(field(index)), &forward_[index * (points_ + 1)]);
  }
}

void Lattice::cosines(size_t index, double scale, double* out) const {
  const size_t period = circle_.size();
  for (size_t k = 0, phase = 0; k <= points_; ++k) {
    out[k] = scale * circle_[phase];
    phase += index;
    if (phase >= period) phase -= period;
  }
}

Spectrum Lattice::spectrum(const Density& term) const {
  return times_matrix(term, forward_, points_ + 1);
}

void Lattice::reader(size_t index, std::vector<double>& weights) const {
  const double untilt = index == 0 ? 1 : 2 * std::cosh(field(index));
  weights.resize(points_ + 1);
  cosines(index, untilt / static_cast<double>(points_), weights.data());
  weights.front() /= 2;
  weights.back() /= 2;
}

Density Lattice::masses(const Spectrum& spectrum) const {
  Density result(points_);
  std::vector<double> weights;
  for (size_t index = 0; index < points_; ++index) {
    reader(index, weights);
    result[index] = std::inner_product(weights.begin(), weights.end(), spectrum.begin(), 0.0);
  }
  return result;
}

std::vector<double> times_matrix(const std::vector<double>& vector,
                                 const std::vector<double>& matrix, size_t columns) {
  std::vector<double> result(columns);
  size_t row = 0;
  // Four rows at a time, or storing the result would be the bottleneck.
  for (; row + 4 <= vector.size(); row += 4) {
    const double* at = &matrix[row * columns];
    const double v[4] = {vector[row], vector[row + 1], vector[row + 2], vector[row + 3]};
    for (size_t k = 0; k < columns; ++k) {
      result[k] += (v[0] * at[k] + v[1] * at[k + columns]) +
                   (v[2] * at[k + 2 * columns] + v[3] * at[k + 3 * columns]);
    }
  }
  for (; row < vector.size(); ++row) {
    for (size_t k = 0; k < columns; ++k) result[k] += vector[row] * matrix[row * columns + k];
  }
  return result;
}

}  // namespace ldgmrd::cavity
