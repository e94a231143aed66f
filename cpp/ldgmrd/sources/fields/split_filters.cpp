#include "ldgmrd/sources/fields/split_filters.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr double kAngleStep = 0.0517766953;  // tan(22.5°) / 8, so that angle 24 is Haar's

// Three shears turn the low frequencies of the two halves by 45°, and each shear moves a half by
// half a place, as the polynomial through 2 × `taps` neighbours would.
constexpr Lifting interpolating(uint32_t taps) {
  double weight = 0.5;
  for (uint32_t k = 1; k < taps; ++k)
    weight = weight * ((2 * k + 1) * (2 * k + 1)) / (4 * k * (k + 1));
  Lifting filter{3, taps, {}, {1, 1}};
  for (uint32_t k = 0; k < taps; ++k) {
    filter.weights[0][k] = filter.weights[2][k] = -(weight * 0.414213562373095);
    filter.weights[1][k] = weight * 0.707106781186548;
    weight = -weight * ((2 * k + 1) * (taps - 1 - k)) / ((2 * k + 3) * (taps + 1 + k));
  }
  return filter;
}

// It gives up half of such a filter's flatness for a sharper edge.
constexpr Lifting sharpest() {
  constexpr double kOuter[kMostTaps] = {
      0.26235215, -0.08402332, 0.04666163, -0.02981707, 0.02020796, -0.01410159,
      0.00998196, -0.00717813, 0.00521551, -0.00378712, 0.00279583, -0.00208928,
      0.00153158, -0.00114610, 0.00089223, -0.00065831, 0.00047254, -0.00038888,
      0.00032942, -0.00022110, 0.00010263, -0.00003066, 0.00000532, -0.00000041};
  constexpr double kInner[kMostTaps] = {
      0.44827944, -0.14470173, 0.08161993, -0.05329388, 0.03718077, -0.02685224,
      0.01970236, -0.01477663, 0.01122512, -0.00848450, 0.00656190, -0.00514920,
      0.00391778, -0.00306178, 0.00251294, -0.00192024, 0.00141875, -0.00123026,
      0.00109397, -0.00075466, 0.00035533, -0.00010699, 0.00001865, -0.00000144};
  Lifting filter{3, kMostTaps, {}, {1, 1}};
  for (uint32_t k = 0; k < kMostTaps; ++k) {
    filter.weights[0][k] = filter.weights[2][k] = -kOuter[k];
    filter.weights[1][k] = kInner[k];
  }
  return filter;
}

constexpr Lifting kWavelets[kFilters - 1] = {
    {4, 1, {{-1.58613434}, {-0.05298012}, {0.88291108}, {0.44350685}}, {1.1398, 0.8873}},
    interpolating(2),
    interpolating(3),
    interpolating(5),
    interpolating(8),
    interpolating(12),
    sharpest()};

}  // namespace

std::pair<double, double> cosine_and_sine(uint32_t angle) {
  const double t = (static_cast<double>(angle) - kAngles / 2.0) * kAngleStep;
  return {(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)};
}

Lifting lifting_of(const Split& split) {
  if (split.filter == 0) {
    const auto [cosine, sine] = cosine_and_sine(split.angle);
    return {0, 0, {}, {cosine, sine}};
  }
  Lifting filter = kWavelets[split.filter - 1];
  filter.wraps = split.wraps;
  return filter;
}

double work_of(const Split& split) {
  constexpr double kWorkOfMoving = 8;
  if (split.filter == 0) return kWorkOfMoving + 2;
  const Lifting& filter = kWavelets[split.filter - 1];
  return kWorkOfMoving + filter.steps * (filter.taps + 1) / 2.0;
}

}  // namespace ldgmrd::sources::fields
