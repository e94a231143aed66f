#include "ldgmrd/sources/fields/wavelet_split.h"

#include <algorithm>

#include "ldgmrd/base/random.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd::sources::fields {
namespace {

template <size_t kTaps>
constexpr Lifting orthogonal(const double (&outer)[kTaps], const double (&inner)[kTaps]) {
  Lifting filter{3, kTaps, {}, {1, 1}};
  for (size_t tap = 0; tap < kTaps; ++tap) {
    filter.weights[0][tap] = filter.weights[2][tap] = outer[tap];
    filter.weights[1][tap] = inner[tap];
  }
  return filter;
}

// docs/format.md says where these come from.
constexpr Lifting kWavelets[kFilters - 1] = {
    {4, 1, {{-1.58613434}, {-0.05298012}, {0.88291108}, {0.44350685}}, {1.1398, 0.8873}},
    orthogonal({-0.23299513, 0.02588835}, {0.39774756, -0.04419417}),
    orthogonal({-0.24854007, 0.04920575, -0.00777247}, {0.43144580, -0.09474152, 0.01684912}),
    orthogonal({-0.25564945, 0.06574970, -0.02531539, 0.01124970, -0.00314134},
               {0.43966027, -0.11843932, 0.05021748, -0.02561077, 0.00772573}),
    orthogonal({-0.25987972, 0.07661434, -0.03682018, 0.01980761, -0.01051194, 0.00642195,
                -0.00376665, 0.00102782},
               {0.44519529, -0.13416631, 0.06749485, -0.03886897, 0.02191827, -0.01474776,
                0.00937854, -0.00265051}),
    orthogonal({-0.26183246, 0.08299281, -0.04502389, 0.02785209, -0.01843729, 0.01213133,
                -0.00847443, 0.00587929, -0.00383474, 0.00314487, -0.00203817, 0.00053381},
               {0.44741939, -0.14337477, 0.07929263, -0.05039533, 0.03475695, -0.02366354,
                0.01743649, -0.01271124, 0.00860686, -0.00757801, 0.00513196, -0.00136800}),
    orthogonal({-0.26321339, 0.08636181, -0.05029157, 0.03433558, -0.02519987, 0.01924866,
                -0.01498952, 0.01192789, -0.00949337, 0.00770287, -0.00621348, 0.00507156,
                -0.00416556, 0.00337378, -0.00284272, 0.00227428, -0.00194428, 0.00158448,
                -0.00129561, 0.00116236, -0.00084426, 0.00082224, -0.00070634, 0.00022767},
               {0.44953244, -0.14790259, 0.08667506, -0.05968324, 0.04430957, -0.03434871,
                0.02715339, -0.02206147, 0.01787128, -0.01486773, 0.01224975, -0.01025561,
                0.00865432, -0.00716466, 0.00624252, -0.00508976, 0.00450425, -0.00375921,
                0.00315052, -0.00293120, 0.00215724, -0.00218147, 0.00192542, -0.00062672}),
};

constexpr double kAngleStep = 0.0517766953;  // tan(22.5°) / 8, so that angle 24 is Haar's
constexpr size_t kStripValues = 4096;
constexpr size_t kLeastLines = 8;
constexpr size_t kSampledStripValues = 256;
constexpr size_t kLongestSampledLine = 1024;
constexpr size_t kLongLine = 512;  // From here on, one line alone fills the vectors.

std::pair<double, double> cosine_and_sine(uint32_t angle) {
  const double t = (static_cast<double>(angle) - kAngles / 2.0) * kAngleStep;
  return {(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)};
}

Lifting lifting_of(const Split& split) {
  if (split.filter > 0) return kWavelets[split.filter - 1];
  const auto [cosine, sine] = cosine_and_sine(split.angle);
  return {0, 0, {}, {cosine, sine}};
}

// A box seen from one axis, and cut into strips of about `lines` lines.
struct StripGrid {
  bool wide;
  size_t length;
  size_t inner;
  size_t outer;
  size_t span;
  size_t groups;

  StripGrid(const Shape& shape, uint32_t axis, size_t lines, bool doubles)
      : wide(doubles),
        length(shape[axis]),
        inner(volume(shape, axis + 1)),
        outer(volume(shape) / (length * inner)),
        span(inner < 2 * lines ? inner : lines),
        groups(std::min(outer, std::max<size_t>(1, lines / span))) {}

  size_t across() const { return (inner + span - 1) / span; }
  size_t count() const { return across() * ((outer + groups - 1) / groups); }
  size_t first_group(size_t index) const { return index / across() * groups; }
  size_t first_line(size_t index) const { return index % across() * span; }

  Strip strip(size_t index) const {
    return {wide, length, std::min(groups, outer - first_group(index)),
            std::min(span, inner - first_line(index)), inner};
  }
  // In a box that has `side` values along the axis.
  Lines lines(size_t index, Reals box, size_t side) const {
    return {(box + (first_group(index) * side * inner + first_line(index))).data, side * inner};
  }
};

}  // namespace

double work_of(const Split& split) {
  constexpr double kWorkOfMoving = 8;
  if (split.filter == 0) return kWorkOfMoving + 2;
  const Lifting& filter = kWavelets[split.filter - 1];
  return kWorkOfMoving + filter.steps * (filter.taps + 1) / 2.0;
}

Shape half_shape(Shape shape, uint32_t axis, bool high) {
  shape[axis] = (shape[axis] + (high ? 0 : 1)) / 2;
  return shape;
}

double* Splitter::room_of(const Strip& strip) {
  const size_t needed = room_for(strip);
  // Vectors that run over the end of a half must find numbers there.
  if (needed > room_.size()) std::fill_n(room_.at_least(needed), needed, 0.0);
  return room_.data();
}

template <class Kernel>
void Splitter::apply(Kernel kernel, const Shape& shape, const Split& split, Reals whole,
                     Reals halves) {
  const size_t length = shape[split.axis];
  const bool alone = length >= kLongLine && volume(shape, split.axis + 1) < kLeastLines;
  const size_t lines = std::max<size_t>(1, kStripValues / (length + 16) / kLanes) * kLanes;
  const StripGrid grid(shape, split.axis, alone ? volume(shape, split.axis + 1) : lines,
                       whole.wide);
  const Lifting filter = lifting_of(split);
  const size_t lows = (length + 1) / 2;
  const Reals high = halves + grid.outer * lows * grid.inner;
  for (size_t k = 0; k < grid.count(); ++k) {
    const Strip strip = grid.strip(k);
    kernel(strip, filter, grid.lines(k, whole, length), grid.lines(k, halves, lows),
           grid.lines(k, high, length / 2), room_of(strip));
  }
}

void Splitter::split(const Shape& shape, const Split& split, Reals whole, Reals halves) {
  apply(LDGMRD_KERNEL(split_strip), shape, split, whole, halves);
}

void Splitter::join(const Shape& shape, const Split& split, Reals halves, Reals whole) {
  apply(LDGMRD_KERNEL(join_strip), shape, split, whole, halves);
}

Splitter::Sample Splitter::sample(const Shape& shape, uint32_t axis, Reals whole, size_t values,
                                  uint64_t seed) {
  const size_t length = shape[axis];
  const StripGrid grid(shape, axis, std::max(kLeastLines, kSampledStripValues / length),
                       whole.wide);
  const size_t most = volume(shape) <= values ? length : kLongestSampledLine;
  const size_t pieces = (length + most - 1) / most;
  const size_t all = grid.count() * pieces;
  const size_t wanted = std::min(all, all * values / volume(shape) + 1);
  Sample sample;
  Random random(combine(seed, axis));
  size_t taken = 0;
  for (size_t k = 0; k < wanted; ++k) {
    const size_t first = k * all / wanted;
    const size_t pick = first + random.next() % ((k + 1) * all / wanted - first);
    Strip strip = grid.strip(pick / pieces);
    Lines lines = grid.lines(pick / pieces, whole, length);
    const size_t start = pick % pieces * length / pieces / 2 * 2;
    lines.first = (Reals{lines.first, whole.wide} + start * grid.inner).data;
    strip.length = (pick % pieces + 1) * length / pieces - start;
    sample.strips.emplace_back(strip, lines);
    taken += strip.length * strip.groups * strip.span;
  }
  sample.weight = static_cast<double>(volume(shape)) / static_cast<double>(taken);
  return sample;
}

double Splitter::bits(const Sample& sample, const Split* split, double noise) {
  const Lifting filter = split != nullptr ? lifting_of(*split) : Lifting{};
  const auto kernel = LDGMRD_KERNEL(strip_bits);
  double total = 0;
  for (const auto& [strip, lines] : sample.strips) {
    total += kernel(strip, split != nullptr ? &filter : nullptr, lines, 1 / noise, room_of(strip));
  }
  return total * sample.weight;
}

uint32_t Splitter::best_angle(const Sample& sample) {
  double evens = 0;
  double odds = 0;
  double both = 0;
  for (const auto& piece : sample.strips) {
    const Strip& strip = piece.first;
    Reals{piece.second.first, strip.wide}.visit([&](const auto* first) {
      for (size_t group = 0; group < strip.groups; ++group, first += piece.second.group_step) {
        // Few pairs tell the angle well enough.
        for (size_t line = 0; line < strip.span; line += 1 + strip.length / 8) {
          for (size_t place = 0; place + 1 < strip.length; place += 2) {
            const double even = first[place * strip.step + line];
            const double odd = first[(place + 1) * strip.step + line];
            evens += even * even;
            odds += odd * odd;
            both += even * odd;
          }
        }
      }
    });
  }
  uint32_t best = 0;
  double most = -1;
  for (uint32_t angle = 0; angle < kAngles; ++angle) {
    const auto [cosine, sine] = cosine_and_sine(angle);
    const double low = cosine * cosine * evens + 2 * cosine * sine * both + sine * sine * odds;
    if (low > most) best = angle;
    most = std::max(most, low);
  }
  return best;
}

}  // namespace ldgmrd::sources::fields
