#include "ldgmrd/sources/fields/field_coder.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/field_format.h"
#include "ldgmrd/sources/fields/hole_filling.h"
#include "ldgmrd/sources/fields/rough_curve.h"
#include "ldgmrd/sources/fields/tree_search.h"
#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kCentreSample = 4096;
constexpr int kFinestBelowLargest = 42;  // octaves
constexpr int kCoarsestAboveLargest = 12;
constexpr int kLowestOctave = -1000;
constexpr int kHighestOctave = 1005;
constexpr double kTreeReach = 1.5;  // octaves from the noise that it was grown for
constexpr size_t kLeastPlane = 512;
constexpr int kPlaneEfforts[] = {0, 1, 1, 2, 2, 3, 4, 5, 6};
constexpr int kFillRounds[] = {2, 4, 6, 10, 14, 20, 30, 45, 70};

double octaves_in(double noise) { return portable::log(noise) / kLn2; }
double noise_in(double octaves) { return portable::exp(octaves * kLn2); }

// 0 if the band is best left out.
uint32_t level_of_band(const double* values, size_t count, double noise, double step) {
  constexpr size_t kLevelSample = 2048;
  const double worth = TUNE(worth, 3.3);
  for (const size_t stride : {count / kLevelSample | 1, size_t{1}}) {
    double gain = 0;
    double sizes = 0;
    double seen = 0;
    const double per_noise = 1 / noise;
    for (size_t k = 0; k < count; k += stride, ++seen) {
      const double size = std::abs(values[k]) * per_noise;
      gain += std::max(size * size - worth * worth, 0.0) / 2;
      sizes += size > TUNE(dead, 2) ? size : 0;
    }
    if (gain > TUNE(gain0, 6) + TUNE(gain1, 0.001) * static_cast<double>(count)) {
      return level_of_size(sizes / seen * noise / step);
    }
    if (stride == 1) break;
  }
  return 0;
}

}  // namespace

class FieldCoder::State {
 public:
  State(const Shape& shape, Load load, int effort)
      : axes_(shape),
        count_(volume(shape)),
        load_(std::move(load)),
        effort_(effort),
        tree_(axes_.shape()) {}

  double finest() { return std::max<double>(surveyed() - kFinestBelowLargest, kLowestOctave); }
  double coarsest() { return std::min<double>(surveyed() + kCoarsestAboveLargest, kHighestOctave); }
  double within_reach(double noise) {
    return noise > 0 ? std::clamp(octaves_in(noise), finest(), coarsest()) : finest();
  }

  double octaves_at_bits(double bits, const Progress& progress) {
    by_bits_ = true;
    const auto solve = [&] {
      return bisected(finest(), coarsest(), [&](double at) { return forecast(at).bits - bits; });
    };
    if (!grown_) {
      surveyed();
      grow(
          within_reach(roughness_ * TUNE(guess, 1) * noise_in(-bits / static_cast<double>(count_))),
          solve, progress);
    }
    return solve();
  }

  double octaves_at_norm(double norm, const Progress& progress) {
    const double aim = norm > 0 ? octaves_in(norm) : kLowestOctave;
    const auto solve = [&] {
      return bisected(finest(), coarsest(), [&](double at) {
        const double error = forecast(at).error;
        return error > 0 ? aim - at - octaves_in(error) / 2 : 1;
      });
    };
    if (!grown_) grow(within_reach(norm / std::sqrt(static_cast<double>(count_))), solve, progress);
    return solve();
  }

  Forecast forecast(double octaves) {
    if (!grown_) prepare(octaves, {});
    Forecast total = curve_.at(octaves);
    total.bits += head_bits_;
    return total;
  }

  void measure(double octaves, const Progress& progress) {
    if (grown_ && curve_.distance(octaves) < TUNE(near, 0.1)) return;
    rehearse(octaves, by_bits_ ? nullptr : Doubles(count_).data(), progress);
  }

  Forecast rehearse(double octaves, double* reconstruction, const Progress& progress) {
    prepare(octaves, progress);
    const double noise = noise_in(octaves);
    const BandCode code = code_at(noise);
    const Pilot pilot = pilot_bands(code, values_.data(), noise, nullptr, reconstruction, progress);
    Forecast total = pilot.forecast;
    if (reconstruction != nullptr) {
      total.error = error_of(code, reconstruction, noise, progress);
      rebuild_field(axes_, centre_, tree_, code, reconstruction, spare(), progress);
    } else {
      total.error = curve_.at(octaves).error;
    }
    const auto coded = static_cast<double>(code.coded());
    for (const double length : plane_pieces(code.labels > 1 ? code.coded() : 0)) {
      total += plane_forecast(pilot.plane_bits / coded, length, length, plane_effort());
    }
    Writer head;
    write_field_head(head, centre_, tree_, code);
    total.bits += 8 * static_cast<double>(head.bytes().size());
    curve_.correct(octaves, {total.bits - head_bits_, total.error});
    spare_ = Doubles();
    return total;
  }

  void write(double octaves, Writer& writer, PlaneWriter& planes, double* reconstruction,
             const Progress& progress) {
    prepare(octaves, progress);
    const double noise = noise_in(octaves);
    const BandCode code = code_at(noise);
    write_field_head(writer, centre_, tree_, code);
    if (TUNE(verbose, 0)) {
      int used[16] = {};
      for (auto& n : tree_.nodes()) used[n.split.filter] += n.low != 0;
      std::printf("bands %zu coded %.2f head %zu filters", code.bands.size(),
                  1. * code.coded() / count_, writer.bytes().size());
      for (uint32_t k = 0; k < kFilters; ++k) std::printf(" %d", used[k]);
      std::puts("");
    }
    const std::vector<uint8_t> labels =
        code.labels > 1 ? write_plane(code, noise, planes, progress) : std::vector<uint8_t>();
    write_bands(code, values_.data(), noise, labels.data(), writer, reconstruction, progress);
    rebuild_field(axes_, centre_, tree_, code, reconstruction, spare(), progress);
    spare_ = Doubles();
  }

  void release() {
    values_ = Doubles();
    spare_ = Doubles();
    std::vector<uint32_t>().swap(holes_);
  }

 private:
  int plane_effort() const { return TUNE(pe, kPlaneEfforts[effort_ - 1]); }

  double* spare() {
    if (spare_.data() == nullptr) spare_ = Doubles(count_);
    return spare_.data();
  }

  // The octave of the value that is farthest from the centre.
  double surveyed() {
    if (!surveyed_) load();
    return largest_;
  }

  void find_centre(const double* values) {
    std::vector<double> sample;
    std::vector<double> steps;
    Random random(0);
    const size_t stride = count_ / kCentreSample + 1;
    for (size_t first = 0; first + stride <= count_; first += stride) {
      const size_t place = first + random.next() % stride;
      if (std::isnan(values[place])) continue;
      sample.push_back(values[place]);
      if (place > 0 && !std::isnan(values[place - 1]))
        steps.push_back(values[place] - values[place - 1]);
    }
    const auto mean = [](const std::vector<double>& items, const auto& term) {
      double sum = 0;
      for (const double item : items) sum += term(item);
      return sum / std::max(1.0, static_cast<double>(items.size()));
    };
    const double first = sample.empty() ? 0 : sample[0];
    const double middle = first + mean(sample, [&](double value) { return value - first; });
    const double spread = mean(sample, [&](double value) { return std::abs(value - middle); });
    roughness_ = steps.empty() ? spread : mean(steps, [](double step) { return std::abs(step); });
    centre_ = Binary::near(middle, spread > 0 ? std::ilogb(spread) - 5 : middle != 0 ? -2000 : 0);
  }

  // Leaves the values less the centre, with the holes filled smoothly.
  void load() {
    values_ = Doubles(count_);
    double* values = values_.data();
    load_(values);
    if (axes_.shape().size() > 1) axes_.arrange(values, spare());
    if (!surveyed_) find_centre(values);
    const double middle = centre_.value();
    for (size_t k = 0; k < count_; ++k) values[k] -= middle;
    int octave = highest_octave(values);
    holes_.clear();
    if (octave > kHighestOctave) {
      for (uint32_t k = 0; k < count_; ++k) {
        if (std::isnan(values[k])) holes_.push_back(k);
      }
      fill_smoothly(axes_.shape(), values);
      octave = highest_octave(values);
    }
    largest_ = std::max(octave + 1, kLowestOctave);
    surveyed_ = true;
    transformed_ = false;
  }

  // 1024 if there is a NaN.
  int highest_octave(const double* values) const {
    int16_t highest = 0;
    for (size_t k = 0; k < count_; ++k) {
      uint64_t bits = 0;
      std::memcpy(&bits, values + k, sizeof bits);
      highest = std::max(highest, static_cast<int16_t>(bits >> 52 & 0x7FF));
    }
    return highest - 1023;
  }

  void fill_holes(int rounds, double first, double last, const Progress& progress) {
    const double noise = noise_in(grown_at_);
    fill_sparsely(tree_, holes_, {rounds, first * noise, last * noise}, values_.data(), spare(),
                  progress);
  }

  void draw_curve() {
    curve_ = RoughCurve(tree_, values_.data(), grown_at_);
    head_bits_ = 64;
    grown_ = transformed_ = true;
  }

  // `improved` gives a better noise from the curve of the trunk.
  template <class Improved>
  void grow(double octaves, const Improved& improved, const Progress& progress) {
    if (values_.data() == nullptr || transformed_) load();
    tree_ = SplitTree(axes_.shape());
    grown_at_ = octaves;
    grow_trunk(tree_, values_.data(), spare(), noise_in(grown_at_), effort_, progress);
    draw_curve();
    grown_at_ = improved();
    const int rounds = TUNE(rounds, kFillRounds[effort_ - 1]);
    const int early = rounds * TUNE(early, 0.5);
    fill_holes(early, TUNE(f1, 100), TUNE(f2, 10), progress);
    grow_branches(tree_, values_.data(), spare(), noise_in(grown_at_), effort_, progress);
    fill_holes(rounds - early, TUNE(f3, 10), TUNE(f4, 3), progress);
    draw_curve();
  }

  void prepare(double octaves, const Progress& progress) {
    if (!grown_ || std::abs(octaves - grown_at_) > kTreeReach) {
      return grow(octaves, [&] { return octaves; }, progress);
    }
    if (values_.data() != nullptr) return;
    load();
    tree_.forward(values_.data(), spare(), progress);
    transformed_ = true;
    fill_holes(kFillRounds[effort_ - 1], TUNE(f1, 100), TUNE(f4, 3), progress);
  }

  BandCode code_at(double noise) const {
    BandCode code{bands_of(tree_), 0, plane_effort() > 0 && count_ >= kLeastPlane ? 2U : 1U};
    code.step = storable_step(noise * (code.labels > 1 ? TUNE(step2, 2.6) : TUNE(step1, 3.46)));
    for (Band& band : code.bands) {
      band.level =
          level_of_band(values_.data() + band.offset, volume(band.shape), noise, code.step);
    }
    find_guides(code.bands);
    return code;
  }

  // Σ (error / noise)² outside the holes. The transform is only nearly orthogonal.
  double error_of(const BandCode& code, const double* points, double noise,
                  const Progress& progress) {
    const Doubles held(count_);
    double* errors = held.data();
    const double scale = 1 / noise;
    for (const Band& band : code.bands) {
      for (size_t k = band.offset, end = k + volume(band.shape); k < end; ++k) {
        errors[k] = (values_.data()[k] - (band.level > 0 ? points[k] : 0)) * scale;
      }
    }
    tree_.inverse(errors, spare(), progress);
    for (const uint32_t hole : holes_) errors[hole] = 0;
    double sum = 0;
    for (size_t k = 0; k < count_; ++k) sum += errors[k] * errors[k];
    return sum;
  }

  std::vector<uint8_t> write_plane(const BandCode& code, double noise, PlaneWriter& planes,
                                   const Progress& progress) const {
    std::vector<float> gaps(code.coded());
    pilot_bands(code, values_.data(), noise, gaps.data(), nullptr, progress);
    planes.limit_effort(plane_effort());
    std::vector<uint8_t> labels;
    for (const uint32_t length : plane_pieces(gaps.size())) {
      const auto first = gaps.begin() + static_cast<ptrdiff_t>(labels.size());
      const std::vector<uint8_t> piece =
          planes.write({first, first + length}, length / static_cast<double>(gaps.size()));
      labels.insert(labels.end(), piece.begin(), piece.end());
    }
    return labels;
  }

  FieldAxes axes_;
  size_t count_;
  Load load_;
  int effort_;
  bool by_bits_ = false;

  bool surveyed_ = false;
  Binary centre_;
  double largest_ = 0;
  double roughness_ = 0;

  bool grown_ = false;
  double grown_at_ = 0;
  SplitTree tree_;
  RoughCurve curve_;
  double head_bits_ = 0;

  bool transformed_ = false;
  Doubles values_;
  Doubles spare_;
  std::vector<uint32_t> holes_;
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
