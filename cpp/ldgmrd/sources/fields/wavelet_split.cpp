#include "ldgmrd/sources/fields/wavelet_split.h"

#include <algorithm>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr Lifting kWavelets[kFilters - 1] = {
    {3,
     3,
     {{-0.2459636371, 0.0453411101, -0.0064842542},
      {0.4246388786, -0.0845311451, 0.0134456571},
      {-0.2459636371, 0.0453411101, -0.0064842542}},
     1,
     1},  // N=4 0.026 0.072
    {3,
     5,
     {{-0.2550935826, 0.0657817695, -0.0248635673, 0.0089971781, -0.0019285788},
      {0.4381497448, -0.1185190095, 0.0489935323, -0.0195132522, 0.0044423752},
      {-0.2550935826, 0.0657817695, -0.0248635673, 0.0089971781, -0.0019285788}},
     1,
     1},  // N=6 0.016 0.047
    {3,
     6,
     {{-0.2586809950, 0.0739488196, -0.0334553147, 0.0160661806, -0.0061380928, 0.0011526211},
      {0.4432424088, -0.1302729601, 0.0621726997, -0.0319746647, 0.0128759853, -0.0024900785},
      {-0.2586809950, 0.0739488196, -0.0334553147, 0.0160661806, -0.0061380928, 0.0011526211}},
     1,
     1},  // N=8 0.025 0.065
    {3,
     8,
     {{-0.2603940070, 0.0785709074, -0.0391532813, 0.0216745871, -0.0123792204, 0.0070548995,
       -0.0031653052, 0.0006846386},
      {0.4456071022, -0.1370087209, 0.0708290997, -0.0412472202, 0.0249991744, -0.0151690141,
       0.0071213011, -0.0015783317},
      {-0.2603940070, 0.0785709074, -0.0391532813, 0.0216745871, -0.0123792204, 0.0070548995,
       -0.0031653052, 0.0006846386}},
     1,
     1},  // N=10 0.017 0.049
    {3,
     12,
     {{-0.2619529354, 0.0829083092, -0.0450043240, 0.0279176239, -0.0182581632, 0.0122231941,
       -0.0083430537, 0.0056824967, -0.0038909925, 0.0025321487, -0.0011578047, 0.0002367198},
      {0.4477389854, -0.1431494404, 0.0792388753, -0.0505669846, 0.0342779405, -0.0239028846,
       0.0170825372, -0.0121813810, 0.0087478924, -0.0059465917, 0.0027937158, -0.0005792738},
      {-0.2619529354, 0.0829083092, -0.0450043240, 0.0279176239, -0.0182581632, 0.0122231941,
       -0.0083430537, 0.0056824967, -0.0038909925, 0.0025321487, -0.0011578047, 0.0002367198}},
     1,
     1},  // N=14 0.013 0.037
    {4, 1, {{-1.5861343421}, {-0.0529801186}, {0.8829110755}, {0.4435068520}}, 1.1398, 0.8873},
    {2, 1, {{-0.5000000000}, {0.2500000000}}, 1.2247, 0.8478},
    {2, 2, {{-0.5625000000, 0.0625000000}, {0.2812500000, -0.0312500000}}, 1.2809, 0.8093},
    {2,
     4,
     {{-0.5981445312, 0.1196289062, -0.0239257812, 0.0024414062},
      {0.2990722656, -0.0598144531, 0.0119628906, -0.0012207031}},
     1.3211,
     0.7804},
    {2,
     8,
     {{-0.6170455366, 0.1599747688, -0.0575909168, 0.0186983496, -0.0048477203, 0.0009153038,
       -0.0001106411, 0.0000063926},
      {0.3085227683, -0.0799873844, 0.0287954584, -0.0093491748, 0.0024238601, -0.0004576519,
       0.0000553206, -0.0000031963}},
     1.3491,
     0.7595},
};

constexpr double kAngleStep = 0.0517766953;  // tan(22.5°) / 8, so that angle 24 is Haar's
constexpr size_t kStripValues = 2048;
constexpr size_t kLeastLines = 8;
constexpr size_t kLongestSampledLine = 512;
constexpr size_t kLongLine = 512;  // From here on, one line alone fills the vectors.

Lifting lifting_of(const Split& split) {
  if (split.filter > 0) return kWavelets[split.filter - 1];
  const double t = (static_cast<double>(split.angle) - kAngles / 2.0) * kAngleStep;
  return {0, 0, {}, {(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)}};
}

// A box seen from one axis, and cut into strips of about `lines` lines.
struct StripGrid {
  size_t length;
  size_t inner;
  size_t outer;
  size_t span;
  size_t groups;

  StripGrid(const Shape& shape, uint32_t axis, size_t lines)
      : length(shape[axis]),
        inner(volume(shape, axis + 1)),
        outer(volume(shape) / (length * inner)),
        span(inner < 2 * lines ? inner : lines),
        groups(std::min(outer, std::max<size_t>(1, lines / span))) {}

  size_t across() const { return (inner + span - 1) / span; }
  size_t count() const { return across() * ((outer + groups - 1) / groups); }
  size_t first_group(size_t index) const { return index / across() * groups; }
  size_t first_line(size_t index) const { return index % across() * span; }

  Strip strip(size_t index) const {
    return {length, std::min(groups, outer - first_group(index)),
            std::min(span, inner - first_line(index)), inner};
  }
  // In a box that has `side` values along the axis.
  Lines lines(size_t index, double* box, size_t side) const {
    return {box + first_group(index) * side * inner + first_line(index), side * inner};
  }
};

}  // namespace

Shape half_shape(Shape shape, uint32_t axis, bool high) {
  shape[axis] = (shape[axis] + (high ? 0 : 1)) / 2;
  return shape;
}

double* Splitter::room_of(const Strip& strip) {
  room_.resize(std::max(room_.size(), room_for(strip.length, strip.groups * strip.span)));
  return room_.data();
}

template <class Kernel>
void Splitter::apply(Kernel kernel, const Shape& shape, const Split& split, double* whole,
                     double* halves) {
  const size_t length = shape[split.axis];
  const bool alone = length >= kLongLine && volume(shape, split.axis + 1) < kLeastLines;
  const size_t lines =
      std::max(kLeastLines, kStripValues / (length + 16) / kLeastLines * kLeastLines);
  const StripGrid grid(shape, split.axis, alone ? volume(shape, split.axis + 1) : lines);
  const Lifting filter = lifting_of(split);
  const size_t lows = (length + 1) / 2;
  double* high = halves + grid.outer * lows * grid.inner;
  for (size_t k = 0; k < grid.count(); ++k) {
    const Strip strip = grid.strip(k);
    kernel(strip, filter, grid.lines(k, whole, length), grid.lines(k, halves, lows),
           grid.lines(k, high, length / 2), room_of(strip));
  }
}

void Splitter::split(const Shape& shape, const Split& split, double* whole, double* halves) {
  apply(LDGMRD_KERNEL(split_strip), shape, split, whole, halves);
}

void Splitter::join(const Shape& shape, const Split& split, double* halves, double* whole) {
  apply(LDGMRD_KERNEL(join_strip), shape, split, whole, halves);
}

Splitter::Sample Splitter::sample(const Shape& shape, uint32_t axis, double* whole, size_t values) {
  const size_t length = shape[axis];
  const StripGrid grid(shape, axis, std::max(kLeastLines, 256 / length));
  const size_t most = volume(shape) <= values ? length : kLongestSampledLine;
  const size_t pieces = (length + most - 1) / most;
  const size_t all = grid.count() * pieces;
  const size_t wanted = std::min(all, all * values / volume(shape) + 1);
  Sample sample;
  Random random(axis);
  size_t taken = 0;
  for (size_t k = 0; k < wanted; ++k) {
    const size_t first = k * all / wanted;
    const size_t pick = first + random.next() % ((k + 1) * all / wanted - first);
    Strip strip = grid.strip(pick / pieces);
    Lines lines = grid.lines(pick / pieces, whole, length);
    const size_t start = pick % pieces * length / pieces / 2 * 2;
    lines.first += start * grid.inner;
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
  for (const auto& [strip, lines] : sample.strips) {
    for (size_t group = 0; group < strip.groups; ++group) {
      for (size_t place = 0; place + 1 < strip.length; place += 2) {
        const double* even = lines.first + group * lines.group_step + place * strip.step;
        for (size_t line = 0; line < strip.span; ++line) {
          evens += even[line] * even[line];
          odds += even[line + strip.step] * even[line + strip.step];
          both += even[line] * even[line + strip.step];
        }
      }
    }
  }
  uint32_t best = 0;
  double most = -1;
  for (uint32_t angle = 0; angle < kAngles; ++angle) {
    const Lifting turn = lifting_of({0, 0, angle});
    const auto [cosine, sine] = turn.scales;
    const double low = cosine * cosine * evens + 2 * cosine * sine * both + sine * sine * odds;
    if (low > most) best = angle;
    most = std::max(most, low);
  }
  return best;
}

}  // namespace ldgmrd::sources::fields
