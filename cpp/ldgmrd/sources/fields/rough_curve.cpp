#include "ldgmrd/sources/fields/rough_curve.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "ldgmrd/base/portable_math.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kCurveSample = 1 << 15;
constexpr size_t kCurveStretch = 32;
constexpr int kReach = 60;          // octaves
constexpr int kBinsInAnOctave = 4;  // of sizes
constexpr double kLargestShiftOfCurve = 3;
// A coefficient costs about what a Gaussian one would whose deviation is this many octaves above
// the mean size around it: without a plane, and with one.
constexpr double kOctavesAboveMean[] = {0.62, 0.48};

}  // namespace

RoughCurve::RoughCurve(const SplitTree& tree, Reals coefficients, int octaves, bool with_plane) {
  const auto all = static_cast<double>(volume(tree.nodes()[0].shape));
  std::array<double, 2 * kReach * kBinsInAnOctave + 1> counts{};
  for (const Node& node : tree.nodes()) {
    if (node.low != 0) continue;
    const size_t count = volume(node.shape);
    // Small bands have the large coefficients, so they get more than their share.
    const double wanted = kCurveSample * std::sqrt(static_cast<double>(count) / all /
                                                   static_cast<double>(tree.bands()));
    const size_t length = std::min(count, kCurveStretch);
    const size_t stretches = std::min(count / length, static_cast<size_t>(wanted) / length + 1);
    const double weight = static_cast<double>(count) / static_cast<double>(stretches * length);
    for (size_t k = 0; k < stretches; ++k) {
      const size_t first = k * count / stretches;
      const size_t slack = (k + 1) * count / stretches - first - length;
      const Reals stretch = coefficients + (node.offset + first + k * 7919 % (slack + 1));
      float sizes[kCurveStretch + 4];
      stretch.visit([&](const auto* values) {
        for (size_t j = 0; j < length; ++j) sizes[j + 2] = std::abs(static_cast<float>(values[j]));
      });
      sizes[0] = sizes[1] = sizes[2];
      sizes[length + 3] = sizes[length + 2] = sizes[length + 1];
      for (size_t j = 0; j < length; ++j) {
        const float* at = sizes + j;
        const float near = (at[0] + at[1] + at[2] + at[3] + at[4]) / 5;
        const float power = near * near;
        int32_t bits = 0;
        std::memcpy(&bits, &power, sizeof bits);
        const int bin = (bits >> 22) - 2 * 127 + kReach * kBinsInAnOctave;
        counts[std::clamp<int>(bin, 0, counts.size() - 1)] += weight;
      }
    }
  }
  for (size_t k = 0; k < counts.size(); ++k) {
    const double above = (static_cast<double>(k) + 0.5) / kBinsInAnOctave - kReach;
    if (counts[k] > 0)
      bins_.push_back({octaves + above + kOctavesAboveMean[with_plane ? 1 : 0], counts[k]});
  }
}

// Reverse water-filling.
Forecast RoughCurve::uncorrected(double octaves) const {
  constexpr double kNegligible = -20;  // octaves
  Forecast total;
  for (const Bin& bin : bins_) {
    const double above = bin.octaves - octaves;
    if (above > 0) {
      total += {bin.count * above, bin.count};
    } else if (above > kNegligible || &bin == &bins_.back()) {
      total.error += bin.count * portable::exp(2 * kLn2 * above);
    }
  }
  return total;
}

Forecast RoughCurve::at(double octaves) const {
  Correction here{octaves, 0, 1};
  if (!corrections_.empty()) {
    const auto right = std::find_if(corrections_.begin(), corrections_.end() - 1,
                                    [&](const Correction& c) { return c.octaves >= octaves; });
    const auto left = right == corrections_.begin() || right->octaves < octaves ? right : right - 1;
    const double part =
        left == right ? 0 : (octaves - left->octaves) / (right->octaves - left->octaves);
    here.shift = left->shift + part * (right->shift - left->shift);
    here.error_factor = left->error_factor + part * (right->error_factor - left->error_factor);
  }
  return {uncorrected(octaves + here.shift).bits, uncorrected(octaves).error * here.error_factor};
}

void RoughCurve::correct(double octaves, const Forecast& measured) {
  const double shift = bisected(-kLargestShiftOfCurve, kLargestShiftOfCurve, [&](double tried) {
    return uncorrected(octaves + tried).bits - measured.bits;
  });
  const double expected = uncorrected(octaves).error;
  const Correction correction{octaves, shift, expected > 0 ? measured.error / expected : 1};
  const auto after = std::find_if(corrections_.begin(), corrections_.end(),
                                  [&](const Correction& c) { return c.octaves >= octaves; });
  if (after == corrections_.end() || after->octaves > octaves)
    corrections_.insert(after, correction);
}

double RoughCurve::distance(double octaves) const {
  double least = HUGE_VAL;
  for (const Correction& c : corrections_) least = std::min(least, std::abs(c.octaves - octaves));
  return least;
}

}  // namespace ldgmrd::sources::fields
