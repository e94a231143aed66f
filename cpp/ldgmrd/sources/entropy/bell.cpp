#include "ldgmrd/sources/entropy/bell.h"

#include <algorithm>
#include <cmath>

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kShapeBits = 3;
constexpr uint32_t kScaleFractionBits = 5;
constexpr uint32_t kScalesPerOctave = 1U << kScaleFractionBits;
constexpr uint32_t kReachBits = 2;
constexpr uint32_t kMostOctaves = 56;
constexpr uint32_t kFinestOctave = 7;  // Above it, a span holds more than one integer.

// A weight is (1 + z² / 2m)^−m, which takes only products. For Laplace it is (1 + |z| / m)^−m.
constexpr uint32_t kBellPowers[] = {4096, 20, 9, 6, 4, 3, 2, 4096};
constexpr uint32_t kLaplace = 7;
constexpr double kLeastBellWeight = 0x1p-40;

double bell_weight(uint32_t shape, double z) {
  const uint32_t power = kBellPowers[shape];
  const double base = 1 + (shape == kLaplace ? std::abs(z) : z * z / 2) / power;
  double product = 1;
  for (uint32_t digit = bit_length(power); digit-- > 0;) {
    product *= product;
    if ((power >> digit) % 2 == 1) product *= base;
  }
  return 1 / product + kLeastBellWeight;
}

// Where the spans of a bell lie.
struct BellLayout {
  uint32_t fine;    // octaves of the scale that are within a span's reach
  uint32_t depth;   // of each span
  uint64_t middle;  // the start of the middle span
  uint64_t side;    // spans on either side of that
  double past;      // from there to the centre, in spans

  explicit BellLayout(const Bell& bell)
      : fine(std::min(bell.scale / kScalesPerOctave, kFinestOctave)),
        depth(bell.scale / kScalesPerOctave - fine),
        middle(static_cast<uint64_t>(bell.centre >> (kFinestOctave - fine)) << depth),
        side((2U << (fine + bell.reach)) + 4),
        past(static_cast<double>(bell.centre & ((1 << (kFinestOctave - fine)) - 1)) /
             (1 << (kFinestOctave - fine))) {}

  uint64_t base() const { return middle - (side << depth); }
  uint64_t size() const { return (2 * side + 1) << depth; }
};

// Some values, by their distance from the mean.
struct Deviation {
  double size;
  double share;
};

// The scale of greatest likelihood, from its fixed point.
double likeliest_scale(const std::vector<Deviation>& deviations, uint32_t shape) {
  double scale = 0;
  for (const auto [size, share] : deviations) scale += share * size;
  for (int round = 0; round < 8 && shape != kLaplace && scale > 0; ++round) {
    double sum = 0;
    for (const auto [size, share] : deviations) {
      const double square = (size / scale) * (size / scale);
      sum += share * square / (1 + square / (2 * kBellPowers[shape]));
    }
    scale *= std::sqrt(sum);
  }
  return scale;
}

class BellFit {
 public:
  BellFit(const std::vector<Count>& counts, uint32_t known_bits)
      : counts_(counts), known_bits_(known_bits) {
    constexpr size_t kMostDeviations = 256;
    double total = 0;
    for (const Count& count : counts) {
      total += count.count;
      mean_ += count.count * static_cast<double>(count.value);
    }
    mean_ /= total;
    // Neighbours are pooled, but the rare values of the tails only while they are near each other.
    const double near =
        static_cast<double>(counts.back().value - counts.front().value) / kMostDeviations;
    for (auto at = counts.begin(); at != counts.end();) {
      Deviation pooled{0, 0};
      for (const int64_t first = at->value;
           at != counts.end() && static_cast<double>(at->value - first) <= near; ++at) {
        const double deviation = static_cast<double>(at->value) - mean_;
        pooled = {pooled.size + at->count * deviation * deviation, pooled.share + at->count};
      }
      deviations_.push_back({std::sqrt(pooled.size / pooled.share), pooled.share / total});
    }
  }

  // Whether this shape does better than all before it.
  bool improves(uint32_t shape) {
    int octave = 0;
    const double fraction =
        std::frexp(std::max(likeliest_scale(deviations_, shape), 0.25), &octave);
    const auto scale =
        static_cast<uint32_t>(std::lround((octave + 2 * fraction) * kScalesPerOctave));
    bool better = improves(shape, scale);
    // So narrow a bell is not like its smooth curve.
    constexpr uint32_t kNarrowScale = 3 * kScalesPerOctave;
    constexpr uint32_t kStride = 2;
    for (uint32_t wider = scale + kStride; wider < kNarrowScale && improves(shape, wider);
         wider += kStride) {
      better = true;
    }
    return better;
  }

  const std::optional<FittedBell>& best() const { return best_; }

 private:
  bool improves(uint32_t shape, uint32_t scale) {
    const auto octave = static_cast<int>(scale / kScalesPerOctave);
    Bell bell{shape, scale, 0, 0};
    const double half_span = (std::ldexp(1, static_cast<int>(BellLayout(bell).depth)) - 1) / 2;
    bell.centre = std::llround(std::ldexp(mean_ - half_span, int{kFinestOctave} - octave));
    const auto covers = [&](const Count& count) {
      const BellLayout layout(bell);
      return static_cast<uint64_t>(count.value) - layout.base() < layout.size();
    };
    while (!covers(counts_.front()) || !covers(counts_.back())) {
      if (++bell.reach >> kReachBits != 0) return false;
    }
    const double bits = bell.spans().bits(counts_, known_bits_);
    if (best_ && bits + bell.bits() >= best_->data_bits + best_->bell.bits()) return false;
    best_ = {bell, bits};
    return true;
  }

  const std::vector<Count>& counts_;
  uint32_t known_bits_;
  double mean_ = 0;
  std::vector<Deviation> deviations_;
  std::optional<FittedBell> best_;
};

}  // namespace

Spans Bell::spans() const {
  const BellLayout layout(*this);
  const double width = (kScalesPerOctave + scale % kScalesPerOctave) *
                       static_cast<double>(1U << layout.fine) / (1U << kFinestOctave);
  Spans found{layout.base(), bit_length(layout.size()), {}};
  found.list.reserve(2 * layout.side + 1);
  for (uint64_t j = 0; j <= 2 * layout.side; ++j) {
    const double z = (static_cast<double>(j) - static_cast<double>(layout.side) - layout.past);
    found.list.push_back({j << layout.depth, layout.depth, bell_weight(shape, z / width)});
  }
  return found;
}

double Bell::bits() const {
  return kShapeBits + number_bits(scale / kScalesPerOctave) + kScaleFractionBits +
         number_bits(zigzag(centre)) + kReachBits;
}

void Bell::write(Writer& writer) const {
  writer.bits(shape, kShapeBits);
  writer.number(scale / kScalesPerOctave);
  writer.bits(scale, kScaleFractionBits);
  writer.signed_number(centre);
  writer.bits(reach, kReachBits);
}

Bell Bell::read(Reader& reader) {
  Bell bell;
  bell.shape = static_cast<uint32_t>(reader.bits(kShapeBits));
  bell.scale = static_cast<uint32_t>(reader.number(kMostOctaves)) * kScalesPerOctave;
  bell.scale += static_cast<uint32_t>(reader.bits(kScaleFractionBits));
  bell.centre = reader.signed_number();
  bell.reach = static_cast<uint32_t>(reader.bits(kReachBits));
  return bell;
}

std::optional<FittedBell> fit_bell(const std::vector<Count>& counts, uint32_t known_bits) {
  constexpr int64_t kLargestInBell = int64_t{1} << 52;
  if (counts.size() < 2 || counts.front().value < -kLargestInBell ||
      counts.back().value > kLargestInBell) {
    return {};
  }
  BellFit fit(counts, known_bits);
  // Tails get heavier from shape to shape, so the search ends once they are too heavy.
  uint32_t shape = 0;
  while (shape < kLaplace && (fit.improves(shape) || !fit.best())) ++shape;
  if (shape > 1) fit.improves(kLaplace);
  return fit.best();
}

}  // namespace ldgmrd::sources
