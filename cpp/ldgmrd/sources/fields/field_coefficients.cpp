#include "ldgmrd/sources/fields/field_coefficients.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/fields/hole_filling.h"
#include "ldgmrd/sources/fields/tree_search.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kCentreSample = 4096;
constexpr int kLowestUnit = -1000;
constexpr double kTreeReach = 1.5;  // octaves from the noise that it was grown for
constexpr double kReachOfAHurriedTrunk = 2.5;
// At the end of a tree's reach, the rounding of floats adds a thousandth to the squared error.
constexpr double kReachOfFloats = 17.5;
constexpr int kFillRounds[] = {4, 6, 8, 12, 16, 22, 30, 45, 70};
constexpr double kFewHoles = 1.0 / 8192;  // A smaller share gets fewer rounds.
// The thresholds of hole filling, in noises: before the branches grow, then, and at the end.
constexpr double kFillThresholds[] = {70, 30, 3};
// In multiples of the usual number.
constexpr double kMoreRoundsAnOctave = 0.4;
constexpr double kMostMoreRounds = 4;

template <class Term>
double mean_of_terms(const std::vector<double>& items, const Term& term) {
  double sum = 0;
  for (const double item : items) sum += term(item);
  return sum / std::max(1.0, static_cast<double>(items.size()));
}

}  // namespace

double octaves_in(double noise) { return portable::log(noise) / kLn2; }
double noise_in(double octaves) { return portable::exp(octaves * kLn2); }

FieldCoefficients::FieldCoefficients(const Shape& shape, FieldCoder::Load load, int effort)
    : frame_(shape), count_(volume(shape)), load_(std::move(load)), effort_(effort) {}

int FieldCoefficients::largest() {
  if (!surveyed_) {
    load_(room_.at_least(count_ + kLanes));
    survey(room_.data());
    fresh_ = surveyed_ = true;
  }
  return largest_;
}

void FieldCoefficients::survey(const double* values) {
  std::vector<double> sample;
  std::vector<double> steps;
  Random random(0);
  const size_t stride = count_ / kCentreSample + 1;
  for (size_t first = 0; first + stride <= count_; first += stride) {
    const size_t place = first + random.next() % stride;
    if (std::isnan(values[place])) continue;
    sample.push_back(values[place]);
    const double step = place > 0 ? values[place] - values[place - 1] : NAN;
    if (!std::isnan(step)) steps.push_back(std::abs(step));
  }
  const double first = sample.empty() ? 0 : sample[0];
  const double middle = first + mean_of_terms(sample, [&](double value) { return value - first; });
  const double spread =
      mean_of_terms(sample, [&](double value) { return std::abs(value - middle); });
  roughness_ = steps.empty() ? spread : mean_of_terms(steps, [](double step) { return step; });
  const int kept = spread > 0 ? std::ilogb(spread) - 5 : middle != 0 ? -2000 : 0;
  frame_.centre = Binary::near(middle, kept);

  // On the exponents, which compilers turn into vectors. That of NaN wraps around to 0.
  const double centre = frame_.centre.value();
  int16_t highest = 1;
  int16_t lowest = 1;
  for (size_t k = 0; k < count_; ++k) {
    const double value = values[k] - centre;
    uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    const auto exponent = static_cast<int16_t>((static_cast<uint32_t>(bits >> 52) + 1) & 0x7FF);
    highest = std::max(highest, exponent);
    lowest = std::min(lowest, exponent);
  }
  has_holes_ = lowest == 0;
  largest_ = std::max(highest - 1023, kLowestUnit);
}

Reals FieldCoefficients::spare() {
  return frame_.wide ? Reals{wide_spare_.at_least(count_), true} : coefficients() + count_;
}

void FieldCoefficients::load(bool wide) {
  const double scale = std::ldexp(1.0, -largest());
  if (!fresh_) load_(room_.at_least(count_ + kLanes));
  fresh_ = false;
  frame_.wide = wide;
  const double centre = frame_.centre.value();
  const double* values = room_.data();
  coefficients().visit([&](auto* out) {
    std::remove_pointer_t<decltype(out)> some[256];
    for (size_t first = 0; first < count_; first += std::size(some)) {
      const size_t count = std::min(std::size(some), count_ - first);
      for (size_t k = 0; k < count; ++k) some[k] = (values[first + k] - centre) * scale;
      std::memcpy(out + first, some, count * sizeof *out);
    }
  });
  frame_.axes.arrange(coefficients(), spare());
  if (has_holes_) holes_ = fill_smoothly(frame_.axes.shape(), coefficients());
}

double FieldCoefficients::noise_in_units() const { return noise_in(grown_at_ - largest_); }

// The threshold must start near the error of the smooth filling, however fine the noise is. Its
// further octaves take further rounds.
void FieldCoefficients::fill_holes(Stage stage, const Progress& progress) {
  const double noise = noise_in_units();
  const double share = static_cast<double>(holes_.size()) / static_cast<double>(count_);
  const double rounds = kFillRounds[effort_ - 1] * std::min(1.0, share / kFewHoles);
  const double start = std::max(kFillThresholds[0], std::ldexp(roughness_, -largest_) / noise);
  const double more =
      std::min(octaves_in(start / kFillThresholds[0]) * kMoreRoundsAnOctave, kMostMoreRounds);
  const Shrinking shrinking =
      stage == Stage::trunk ? Shrinking{static_cast<int>(rounds * (1.0 / 3 + more)), start * noise,
                                        kFillThresholds[1] * noise}
                            : Shrinking{static_cast<int>(std::lround(rounds * 2 / 3)),
                                        kFillThresholds[1] * noise, kFillThresholds[2] * noise};
  fill_sparsely(frame_.tree, holes_, shrinking, coefficients(), spare(), progress);
}

void FieldCoefficients::grow(double octaves, uint32_t attempt,
                             const std::function<double()>& improved, const Progress& progress) {
  const auto plant = [&](int effort, bool wide) {
    load(wide);
    frame_.tree = SplitTree(frame_.axes.shape());
    grow_trunk(frame_.tree, coefficients(), spare(), {noise_in_units(), effort, attempt}, progress);
  };
  const auto needs_doubles = [&] { return grown_at_ < largest() - kReachOfFloats; };
  grown_at_ = octaves;
  if (improved) {
    plant(1, needs_doubles());
    grown_at_ = improved();
    // The rounding of floats may have hidden how fine the noise can be.
    if (needs_doubles() && !frame_.wide) {
      plant(1, true);
      grown_at_ = improved();
    }
  }
  if (!improved || effort_ > kLastHurriedEffort || frame_.wide != needs_doubles() ||
      std::abs(grown_at_ - octaves) > kReachOfAHurriedTrunk) {
    plant(effort_, needs_doubles());
  }
  fill_holes(Stage::trunk, progress);
  grow_branches(frame_.tree, coefficients(), spare(), {noise_in_units(), effort_, attempt},
                progress);
  fill_holes(Stage::branches, progress);
  grown_ = true;
}

bool FieldCoefficients::suits(double octaves) const {
  return grown_ && std::abs(octaves - grown_at_) <= kTreeReach;
}

void FieldCoefficients::release() {
  fresh_ = false;
  room_ = Doubles();
  wide_spare_ = Doubles();
  std::vector<uint32_t>().swap(holes_);
}

void FieldCoefficients::restore(const Progress& progress) {
  if (room_.size() > 0) return;
  load(frame_.wide);
  frame_.tree.forward(coefficients(), spare(), progress);
  for (const Stage stage : {Stage::trunk, Stage::branches}) fill_holes(stage, progress);
}

double FieldCoefficients::error_of(const double* reconstruction, double noise) const {
  const Doubles values(count_);
  load_(values.data());
  const double scale = 1 / noise;
  double sum = 0;
  for (size_t k = 0; k < count_; ++k) {
    const double error = (values.data()[k] - reconstruction[k]) * scale;
    sum += std::isnan(error) ? 0 : error * error;
  }
  return sum;
}

}  // namespace ldgmrd::sources::fields
