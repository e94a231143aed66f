#include "ldgmrd/sources/fields/wavelet_split.h"

#include <algorithm>

#include "ldgmrd/base/random.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kStripValues = 4096;
constexpr size_t kLeastLines = 8;
constexpr size_t kSampledStripValues = 256;
// Lines are sampled whole, so that their ends can wrap, unless they are few or very long.
constexpr size_t kLongestSampledLine = 8192;
constexpr size_t kSampledPiece = 1024;
constexpr size_t kLongLine = 512;  // From here on, one line alone fills the vectors.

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
  const bool whole_lines =
      volume(shape) <= values || (length <= kLongestSampledLine && grid.count() >= kLeastLines);
  const size_t most = whole_lines ? length : kSampledPiece;
  const size_t pieces = (length + most - 1) / most;
  const size_t all = grid.count() * pieces;
  const size_t wanted = std::min(all, all * values / volume(shape) + 1);
  Sample sample;
  sample.whole_lines = pieces == 1;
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
