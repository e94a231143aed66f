#include "ldgmrd/sources/fields/field_coder.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "ldgmrd/sources/fields/choice_kernels.h"
#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/field_coefficients.h"
#include "ldgmrd/sources/fields/rough_curve.h"
#include "ldgmrd/sources/fields/tune.h"
#include "ldgmrd/sources/planes/plane_kernels.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int kFinestBelowLargest = 42;  // octaves
constexpr int kCoarsestAboveLargest = 12;
constexpr int kLowestOctave = -1000;
constexpr int kHighestOctave = 1005;
constexpr double kLeastHeadBits = 64;
constexpr size_t kLeastPlane = 512;
constexpr int kPlaneEfforts[] = {0, 1, 1, 2, 2, 3, 4, 5, 6};

// How the coefficients are coded at one noise.
struct Plan {
  BandCode code;
  Wanted wanted;
  double silent_error = 0;  // of the bands that are left out
};

}  // namespace

// Noises are in octaves here.
class FieldCoder::State {
 public:
  State(const Shape& shape, Load load, int effort)
      : field_(shape, std::move(load), effort),
        plane_effort_(field_.count() < kLeastPlane ? 0 : TUNE(pe, kPlaneEfforts[effort - 1])) {}

  double finest() { return std::max(field_.largest() - kFinestBelowLargest, kLowestOctave); }
  double coarsest() { return std::min(field_.largest() + kCoarsestAboveLargest, kHighestOctave); }
  double within_reach(double noise) {
    return noise > 0 ? std::clamp(octaves_in(noise), finest(), coarsest()) : finest();
  }

  double octaves_at_bits(double bits, const Progress& progress) {
    field_.largest();
    const double rate = bits / static_cast<double>(field_.count());
    const double guess = field_.roughness() * TUNE(guess, 1) * noise_in(-rate);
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
    if (drawn_ && curve_.distance(octaves) < TUNE(near, 0.1)) return;
    rehearse(octaves, nullptr, progress);
  }

  Forecast rehearse(double octaves, double* reconstruction, const Progress& progress) {
    const Plan plan = plan_at(octaves, progress);
    const BandCode& code = plan.code;
    const Uncleared<float> gaps(code.labelled());
    const Reals points{reconstruction, field_.frame().wide};
    Forecast total = pilot_bands(code, plan.wanted, gaps.data(), points, progress);
    total.error += plan.silent_error;
    if (reconstruction != nullptr) {
      rebuild_field(field_.frame(), code, reconstruction, progress);
      total.error = field_.error_of(reconstruction, noise_in(octaves));
    }
    const double rehearsed = total.error;
    const float* first = gaps.data();
    for (const uint32_t length : plane_pieces(code.labelled())) {
      const double entropy = LDGMRD_KERNEL(sum_gaps)(first, length).entropy;
      total += plane_forecast(1 - entropy / kLn2 / length, length, length, plane_effort_);
      first += length;
    }
    Writer head;
    write_field_head(head, field_.frame(), code);
    total.bits += static_cast<double>(head.plain_bits()) + kFlushBits;
    curve_.correct(octaves, {total.bits - kLeastHeadBits, total.error});
    return {total.bits, rehearsed};
  }

  void write(double octaves, Writer& writer, PlaneWriter& planes, double* reconstruction,
             const Progress& progress) {
    const Plan plan = plan_at(octaves, progress);
    write_field_head(writer, field_.frame(), plan.code);
    if (TUNE(verbose, 0)) {
      int used[16] = {};
      double depth = 0, taps = 0;
      for (auto& n : field_.frame().tree.nodes()) {
        used[n.split.filter] += n.low != 0;
        if (n.low) depth += volume(n.shape), taps += volume(n.shape) * work_of(n.split);
      }
      std::printf("bands %zu coded %.2f head %zu wide %d depth %.1f work %.1f filters",
                  plan.code.bands.size(), 1. * plan.code.coded() / field_.count(),
                  writer.bytes().size(), field_.frame().wide, depth / field_.count(),
                  taps / field_.count());
      for (uint32_t k = 0; k < kFilters; ++k) std::printf(" %d", used[k]);
      std::puts("");
      std::fflush(stdout);
    }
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
    curve_ = RoughCurve(field_.frame().tree, field_.coefficients(), field_.largest());
    drawn_ = true;
  }

  // Where a function of the curve falls through zero.
  template <class Function>
  double solved(double guessed_noise, const Function& function, const Progress& progress) {
    const auto solve = [&] { return bisected(finest(), coarsest(), function); };
    if (!drawn_) {
      field_.grow(within_reach(guessed_noise), [&] { return draw_curve(), solve(); }, progress);
      draw_curve();
    }
    return solve();
  }

  void prepare(double octaves, const Progress& progress) {
    if (field_.suits(octaves)) return field_.restore(progress);
    field_.grow(octaves, [&] { return octaves; }, progress);
    draw_curve();
  }

  Plan plan_at(double octaves, const Progress& progress) {
    prepare(octaves, progress);
    const double noise = noise_in(octaves);
    const double unit = std::ldexp(1.0, field_.largest());
    const uint32_t labels = plane_effort_ > 0 ? 2 : 1;
    const double step = storable_step(noise * (labels > 1 ? TUNE(step2, 2.65) : TUNE(step1, 3.3)));
    Plan plan{{bands_of(field_.frame().tree), step, labels},
              {field_.coefficients(), unit / step, step / noise}};
    for (Band& band : plan.code.bands) {
      const size_t count = volume(band.shape);
      const Reals own = field_.coefficients() + band.offset;
      const BandSums sums = LDGMRD_KERNEL(sum_band)(own.data, own.wide, count, unit / noise,
                                                    TUNEF(worth, 3.3), TUNEF(dead, 2));
      if (sums.gain > TUNE(gain0, 6) + TUNE(gain1, 0.001) * static_cast<double>(count)) {
        band.level = level_of_size(sums.sizes / static_cast<double>(count) * noise / step);
      } else {
        plan.silent_error += sums.squares;
      }
    }
    find_guides(plan.code.bands);
    return plan;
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
