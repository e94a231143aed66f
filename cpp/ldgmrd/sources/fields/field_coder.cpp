#include "ldgmrd/sources/fields/field_coder.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/fields/choice_kernels.h"
#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/field_coefficients.h"
#include "ldgmrd/sources/fields/rough_curve.h"
#include "ldgmrd/sources/planes/plane_kernels.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int kFinestBelowLargest = 42;  // octaves
constexpr int kCoarsestAboveLargest = 12;
constexpr int kLowestOctave = -1000;
constexpr int kHighestOctave = 1005;
constexpr int kMostRegrowths = 3;
constexpr double kLeastHeadBits = 64;
constexpr size_t kLeastPlane = 512;
// The plane's second effort takes a fifth more time in all, and gains 0.025 dB.
constexpr int kPlaneEfforts[] = {0, 1, 1, 1, 1, 2, 3, 4, 6};
constexpr uint32_t kAttemptsAtATree[] = {1, 1, 1, 1, 1, 2, 4, 6, 12};
constexpr double kStepsInNoises[] = {3.3, 2.65};  // without a plane, and with one
constexpr double kReachOfAMeasurement = 0.02;     // octaves
// A band is left out unless it gains these nats, and these for each coefficient.
constexpr double kLeastGain = 6;
constexpr double kLeastGainOfEach = 0.001;

// For its few large coefficients, or for many of middling size, as those of a steady tone are.
bool is_worth_coding(const BandSums& sums, double count) {
  const double variance = std::max(sums.squares / count, 1.0);
  const double as_gaussian = count * (variance - 1 - portable::log(variance)) / 2;
  return std::max(sums.gain, as_gaussian) > kLeastGain + kLeastGainOfEach * count;
}

// The pilot gives the plane its gaps from other labels than it will have, so the real points take
// more bits. In turn, less of the plane's own loss shows as error. Both constants are fitted.
Forecast forecast_of_plane(double rate, double length, int effort) {
  constexpr double kBitsOfMismatch = 0.01;
  constexpr double kShareOfLoss = 0.7;
  const Forecast ideal = plane_forecast(rate, length, length, effort);
  return {ideal.bits + kBitsOfMismatch * std::sqrt(std::max(rate, 0.0)) * length,
          kShareOfLoss * ideal.error};
}

// How the coefficients are coded at one noise.
struct Plan {
  BandCode code;
  Wanted wanted;
  double noise;
  double silent_error = 0;  // of the bands that are left out
};

}  // namespace

// Noises are in octaves here.
class FieldCoder::State {
 public:
  State(const Shape& shape, Load load, int effort)
      : field_(shape, std::move(load), effort),
        plane_effort_(field_.count() < kLeastPlane ? 0 : kPlaneEfforts[effort - 1]),
        attempts_(kAttemptsAtATree[effort - 1]) {}

  double finest() { return std::max(field_.largest() - kFinestBelowLargest, kLowestOctave); }
  double coarsest() { return std::min(field_.largest() + kCoarsestAboveLargest, kHighestOctave); }
  double within_reach(double noise) {
    return noise > 0 ? std::clamp(octaves_in(noise), finest(), coarsest()) : finest();
  }

  double octaves_at_bits(double bits, const Progress& progress) {
    field_.largest();
    const double rate = bits / static_cast<double>(field_.count());
    const double guess = field_.roughness() * noise_in(-rate);
    return solved(guess, [&](double at) { return curve_at(at).bits - bits; }, progress);
  }

  double octaves_at_norm(double norm, const Progress& progress) {
    const double aim = norm > 0 ? octaves_in(norm) : kLowestOctave;
    const auto room = [&](double at) {
      const double error = curve_at(at).error;
      return error > 0 ? aim - at - octaves_in(error) / 2 : 1;
    };
    return solved(norm / std::sqrt(static_cast<double>(field_.count())), room, progress);
  }

  Forecast forecast(double octaves) {
    if (!drawn_) prepare(octaves, {});
    return curve_at(octaves);
  }

  void measure(double octaves, const Progress& progress) {
    if (drawn_ && curve_.distance(octaves) < kReachOfAMeasurement) return;
    rehearse(octaves, nullptr, progress);
  }

  Forecast rehearse(double octaves, double* reconstruction, const Progress& progress) {
    const Plan plan = plan_at(octaves, progress);
    const BandCode& code = plan.code;
    const Uncleared<float> gaps(code.labelled());
    Forecast total = pilot(plan, gaps.data(), reconstruction, progress);
    const double rehearsed = total.error;
    const float* first = gaps.data();
    for (const uint32_t length : plane_pieces(code.labelled())) {
      const double entropy = LDGMRD_KERNEL(sum_gaps)(first, length).entropy;
      total += forecast_of_plane(1 - entropy / kLn2 / length, length, plane_effort_);
      first += length;
    }
    curve_.correct(octaves, {total.bits - kLeastHeadBits, total.error});
    return {total.bits, rehearsed};
  }

  void write(double octaves, Writer& writer, PlaneWriter& planes, double* reconstruction,
             const Progress& progress) {
    const Plan plan = plan_at(octaves, progress);
    write_field_head(writer, field_.frame(), plan.code);
    const std::vector<uint8_t> labels = write_plane(plan, planes, progress);
    const Reals points{reconstruction, field_.frame().wide};
    write_bands(plan.code, plan.wanted, labels.data(), writer, points, progress);
    rebuild_field(field_.frame(), plan.code, reconstruction, progress);
  }

  void release() { field_.release(); }

 private:
  Forecast curve_at(double octaves) const {
    Forecast total = curve_.at(octaves);
    total.bits += kLeastHeadBits;
    return total;
  }

  void draw_curve() {
    curve_ =
        RoughCurve(field_.frame().tree, field_.coefficients(), field_.largest(), plane_effort_ > 0);
    drawn_ = true;
  }

  // Keeps the best of the attempts, by what a pilot without a plane would take.
  void grow(double octaves, const std::function<double()>& improved, const Progress& progress) {
    field_.grow(octaves, 0, improved, progress);
    octaves = field_.grown_at();

    uint32_t best = 0;
    double least = HUGE_VAL;
    for (uint32_t attempt = 0; attempt < attempts_ && attempts_ > 1; ++attempt) {
      if (attempt > 0) field_.grow(octaves, attempt, {}, progress);
      const Doubles values(field_.count());
      const double nats = pilot(plan_of(octaves, 1), nullptr, values.data(), progress).nats();
      if (nats < least) best = attempt;
      least = std::min(least, nats);
    }
    if (best + 1 < attempts_) field_.grow(octaves, best, {}, progress);
    draw_curve();
  }

  // Where a function of the curve falls through zero.
  template <class Function>
  double solved(double guessed_noise, const Function& function, const Progress& progress) {
    const auto solve = [&] { return bisected(finest(), coarsest(), function); };
    if (drawn_) return solve();
    grow(within_reach(guessed_noise), [&] { return draw_curve(), solve(); }, progress);
    // In a very smooth field, branches and filled holes can move the curve by many octaves.
    for (int k = 0; k < kMostRegrowths && !field_.suits(solve()); ++k) grow(solve(), {}, progress);
    return solve();
  }

  void prepare(double octaves, const Progress& progress) {
    if (field_.suits(octaves)) return field_.restore(progress);
    grow(octaves, {}, progress);
  }

  Plan plan_at(double octaves, const Progress& progress) {
    prepare(octaves, progress);
    return plan_of(octaves, plane_effort_ > 0 ? 2 : 1);
  }

  Plan plan_of(double octaves, uint32_t labels) {
    const double noise = noise_in(octaves);
    const double unit = std::ldexp(1.0, field_.largest());

    const double step = storable_step(noise * kStepsInNoises[labels - 1]);
    Plan plan{{bands_of(field_.frame().tree), step, labels},
              {field_.coefficients(), unit / step, step / noise},
              noise};
    for (Band& band : plan.code.bands) {
      const size_t count = volume(band.shape);
      const Reals own = field_.coefficients() + band.offset;
      const BandSums sums = LDGMRD_KERNEL(sum_band)(own.data, own.wide, count, unit / noise);
      if (is_worth_coding(sums, static_cast<double>(count))) {
        band.level = level_of_size(sums.sizes / static_cast<double>(count) * noise / step);
      } else {
        plan.silent_error += sums.squares;
      }
    }
    find_guides(plan.code.bands);
    return plan;
  }

  // All but the plane. With a reconstruction, the error is exact.
  Forecast pilot(const Plan& plan, float* gaps, double* reconstruction, const Progress& progress) {
    const Reals points{reconstruction, field_.frame().wide};
    Forecast total = pilot_bands(plan.code, plan.wanted, gaps, points, progress);
    total.error += plan.silent_error;
    if (reconstruction != nullptr) {
      rebuild_field(field_.frame(), plan.code, reconstruction, progress);
      total.error = field_.error_of(reconstruction, plan.noise);
    }
    Writer head;
    write_field_head(head, field_.frame(), plan.code);
    total.bits += static_cast<double>(head.plain_bits()) + kFlushBits;
    return total;
  }

  std::vector<uint8_t> write_plane(const Plan& plan, PlaneWriter& planes,
                                   const Progress& progress) const {
    const size_t count = plan.code.labelled();
    if (count == 0) return {};
    const Uncleared<float> gaps(count);
    pilot_bands(plan.code, plan.wanted, gaps.data(), {}, progress);
    planes.limit_effort(plane_effort_);
    std::vector<uint8_t> labels;
    labels.reserve(count);
    for (const uint32_t length : plane_pieces(count)) {
      const float* first = gaps.data() + labels.size();
      const std::vector<uint8_t> piece =
          planes.write({first, first + length}, length / static_cast<double>(count));
      labels.insert(labels.end(), piece.begin(), piece.end());
    }
    return labels;
  }

  FieldCoefficients field_;
  int plane_effort_;  // 0 for none
  uint32_t attempts_;
  bool drawn_ = false;
  RoughCurve curve_;
};

FieldCoder::FieldCoder(const Shape& shape, Load load, int effort)
    : state_(std::make_unique<State>(shape, std::move(load), effort)) {}
FieldCoder::~FieldCoder() = default;

double FieldCoder::noise_at_bits(double bits, const Progress& progress) {
  return noise_in(state_->octaves_at_bits(bits, progress));
}
double FieldCoder::noise_at_norm(double norm, const Progress& progress) {
  return noise_in(state_->octaves_at_norm(norm, progress));
}
double FieldCoder::finest_noise() { return noise_in(state_->finest()); }
double FieldCoder::coarsest_noise() { return noise_in(state_->coarsest()); }

void FieldCoder::measure(double noise, const Progress& progress) {
  state_->measure(state_->within_reach(noise), progress);
}
Forecast FieldCoder::forecast(double noise) {
  return state_->forecast(state_->within_reach(noise));
}
void FieldCoder::write(double noise, Writer& writer, PlaneWriter& planes, double* reconstruction,
                       const Progress& progress) {
  state_->write(state_->within_reach(noise), writer, planes, reconstruction, progress);
}
Forecast FieldCoder::rehearse(double noise, double* reconstruction, const Progress& progress) {
  return state_->rehearse(state_->within_reach(noise), reconstruction, progress);
}
void FieldCoder::release() { state_->release(); }

}  // namespace ldgmrd::sources::fields
