#include "ldgmrd/sources/corrections/stride.h"

#include <algorithm>

#include "ldgmrd/sources/entropy/short_numbers.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kCutBits = 3;
constexpr double kMostSteps = 0x1p61;
constexpr double kLargestBound = 0x1p1000;
// A bound of more grains than this hardly feels them.
constexpr double kManyGrains = 4096;
constexpr int kUnstoredDigits = 40;  // of a step's size

// The numbers of this grain that are within the bound of one of them.
double numbers_within(double bound, double grain) { return 2 * std::floor(bound / grain) + 1; }

}  // namespace

ErrorBound::ErrorBound(const NumberType& type, double bound) : type_(type) {
  if (type.kind() != NumberType::Kind::floating) {
    size_ = std::floor(std::min(bound, 0x1p63));
    return;
  }
  const uint64_t near = type.nearest(std::min(bound + 0.0, kLargestBound));
  size_ = type.value(type.value(near) > bound ? near - 1 : near);
}

bool ErrorBound::allows(uint64_t pattern, uint64_t result) const {
  if (pattern == result || size_ == 0) return pattern == result;
  if (type_.kind() != NumberType::Kind::floating) {
    const uint64_t one = type_.rank(pattern);
    const uint64_t other = type_.rank(result);
    return std::max(one, other) - std::min(one, other) <= static_cast<uint64_t>(size_);
  }
  const double value = type_.value(pattern);
  const double got = type_.value(result);
  const double error = value - got;
  // A difference that was rounded to the bound may be past it.
  return std::abs(error) < size_ ||
         (std::abs(error) == size_ && value - error == got && got + error == value);
}

Stride::Stride(const NumberType& type, const ErrorBound& bound, double least, double greatest,
               double first)
    : type_(type),
      cut_(static_cast<uint32_t>(std::clamp((1 - first) * kWholeStep, 0.0, kWholeStep / 2.0 - 1))) {
  const double allowed = bound.size();
  if (type.kind() != NumberType::Kind::floating) {
    ranks_ = 2 * static_cast<uint64_t>(std::min(allowed, kMostSteps)) + 1;
    return;
  }
  const double finest = type.grain(std::max({0.0, least, -greatest}));
  const double coarsest = type.grain(std::max(-least, greatest));
  if (finest > allowed || (finest == coarsest && allowed < kManyGrains * finest)) {
    ranks_ = static_cast<uint64_t>(numbers_within(allowed, finest));
    return;
  }
  // Rounding to the type adds to an error, by how much depends on the grain.
  double size = 2 * allowed * (1 - 1 / kManyGrains);
  for (int octave = std::min(std::ilogb(coarsest), std::ilogb(allowed) + 1);
       std::ldexp(kManyGrains, octave) > allowed; --octave) {
    const double grain = std::ldexp(1.0, octave);
    const double numbers = numbers_within(allowed, grain);
    size = std::min(size, numbers == 1 ? grain : numbers * grain * (1 - 1 / kManyGrains));
  }
  const uint64_t stored = double_type().nearest(size) >> kUnstoredDigits << kUnstoredDigits;
  set_size(stored == 0 ? size : double_type().value(stored));
}

void Stride::set_size(double size) {
  size_ = size;
  coarse_size_ = type_.size_of_grain(size);
}

double Stride::size_at(double value) const {
  return std::abs(value) < coarse_size_ ? size_ : std::max(size_, type_.grain(std::abs(value)));
}

uint64_t Stride::first_ranks() const {
  return ranks_ - (ranks_ / kWholeStep * cut_ + ranks_ % kWholeStep * cut_ / kWholeStep);
}

int64_t Stride::steps(uint64_t result, uint64_t pattern) const {
  const uint64_t from = type_.rank(result);
  const uint64_t to = type_.rank(pattern);
  uint64_t more = 0;  // than the first
  if (ranks_ > 0) {
    const uint64_t distance = std::max(from, to) - std::min(from, to);
    if (distance <= ranks_ / 2) return 0;
    const uint64_t covered = first_ranks() + ranks_ / 2;
    if (distance > covered)
      more = ranks_ == 1 ? distance - 1 : (distance - covered - 1) / ranks_ + 1;
  } else {
    const double value = type_.value(result);
    const double exact = std::abs(type_.value(pattern) - value) / size_at(value);
    if (exact < 0.5) return 0;
    more =
        static_cast<uint64_t>(std::clamp(exact - 0.5 + 1.0 * cut_ / kWholeStep, 0.0, kMostSteps));
  }
  if (more >= static_cast<uint64_t>(kMostSteps)) return 0;
  return to > from ? static_cast<int64_t>(more) + 1 : -static_cast<int64_t>(more) - 1;
}

uint64_t Stride::moved(uint64_t result, int64_t steps, Ranks limits) const {
  const uint64_t count = steps < 0 ? -static_cast<uint64_t>(steps) : steps;
  uint64_t rank = std::clamp(type_.rank(result), limits.low, limits.high);
  if (ranks_ > 0) {
    uint64_t distance = 0;
    if (__builtin_mul_overflow(count - 1, ranks_, &distance) ||
        __builtin_add_overflow(distance, first_ranks(), &distance))
      distance = UINT64_MAX;
    return type_.of_rank(steps < 0 ? rank - std::min(distance, rank - limits.low)
                                   : rank + std::min(distance, limits.high - rank));
  }
  const double value = type_.value_of_rank(rank);
  const double distance = (static_cast<double>(count) - 1.0 * cut_ / kWholeStep) * size_at(value);
  rank = type_.rank(type_.nearest(steps < 0 ? value - distance : value + distance));
  return type_.of_rank(std::clamp(rank, limits.low, limits.high));
}

void Stride::write(Writer& writer) const {
  writer.number(ranks_ > 0 ? ranks_ / 2 + 1 : 0);
  if (ranks_ == 0) write_double(writer, size_);
  writer.bits(cut_, kCutBits);
}

Stride Stride::read(Reader& reader, const NumberType& type) {
  Stride stride(type);
  if (const uint64_t half = reader.number(INT64_MAX); half > 0) {
    stride.ranks_ = 2 * half - 1;
  } else {
    const double size = read_double(reader);
    if (type.kind() != NumberType::Kind::floating || !(size > 0 && size < HUGE_VAL))
      invalid("a correction has an impossible step");
    stride.set_size(size);
  }
  stride.cut_ = static_cast<uint32_t>(reader.bits(kCutBits));
  return stride;
}

}  // namespace ldgmrd::sources
