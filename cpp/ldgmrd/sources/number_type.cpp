#include "ldgmrd/sources/number_type.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "ldgmrd/base/require.h"

namespace ldgmrd::sources {
namespace {

constexpr uint64_t kHalfSign = 0x8000;
constexpr uint64_t kHalfInfinity = 0x7C00;
constexpr uint64_t kHalfLeastNormal = 0x400;
constexpr int kHalfShift = 52 - 10;  // between the fractions of a double and a half
constexpr uint64_t kHalfBias = uint64_t{1023 - 15} << 10;  // and between their exponents

template <class To, class From>
To reinterpreted(From from) {
  To to{};
  std::memcpy(&to, &from, sizeof to);
  return to;
}

// Ties to even. A call of nearbyint would take several times as long.
double whole(double value) {
  const double size = std::abs(value);
  return size < 0x1p52 ? std::copysign((size + 0x1p52) - 0x1p52, value) : value;
}

double half_value(uint64_t pattern) {
  const uint64_t size = pattern % kHalfSign;
  double value = reinterpreted<double>((size + kHalfBias) << kHalfShift);
  if (size < kHalfLeastNormal) value = static_cast<double>(size) * 0x1p-24;
  if (size >= kHalfInfinity) value = size == kHalfInfinity ? HUGE_VAL : std::nan("");
  return reinterpreted<double>(reinterpreted<uint64_t>(value) | pattern / kHalfSign << 63);
}

uint64_t nearest_half(double value) {
  const uint64_t sign = std::signbit(value) ? kHalfSign : 0;
  const double size = std::abs(value);
  if (size < 0x1p-14) return sign | static_cast<uint64_t>(whole(size * 0x1p24));
  const auto bits = reinterpreted<uint64_t>(size);
  const uint64_t tie = (uint64_t{1} << (kHalfShift - 1)) - 1 + (bits >> kHalfShift) % 2;
  return sign | (((bits + tie) >> kHalfShift) - kHalfBias);
}

// Rounds once, which a detour through float32 would not.
uint64_t nearest_bfloat(double value) {
  const uint64_t sign = std::signbit(value) ? kHalfSign : 0;
  const double size = std::abs(value);
  if (size < 0x1p-126) return sign | static_cast<uint64_t>(whole(size * 0x1p133));
  const auto bits = reinterpreted<uint64_t>(size);
  const uint64_t tie = (uint64_t{1} << 44) - 1 + (bits >> 45) % 2;
  return sign | (((bits + tie) >> 45) - (uint64_t{1023 - 127} << 7));
}

// Calls use() with a number of this type, if the language has one that a double holds exactly.
template <class Use>
bool with_native(const NumberType& type, const Use& use) {
  const uint32_t bytes = type.bytes();
  if (type.kind() == NumberType::Kind::floating) {
    if (bytes == 4) use(float{});
    if (bytes == 8) use(double{});
    return bytes > 2;
  }
  const bool has_sign = type.kind() == NumberType::Kind::signed_integer;
  if (bytes == 1) has_sign ? use(int8_t{}) : use(uint8_t{});
  if (bytes == 2) has_sign ? use(int16_t{}) : use(uint16_t{});
  if (bytes == 4) has_sign ? use(int32_t{}) : use(uint32_t{});
  return bytes < 8;
}

}  // namespace

NumberType NumberType::bfloat16() {
  NumberType type(Kind::floating, 2);
  type.fraction_bits_ = kBfloatFractionBits;
  type.least_grain_ = 0x1p-133;
  type.highest_ = 0x1.FEp127;
  type.lowest_ = -type.highest_;
  return type;
}

NumberType::NumberType(Kind kind, uint32_t bytes) : kind_(kind), bytes_(bytes) {
  const bool sized = bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8;
  require(sized && (kind == Kind::bit ? bytes == 1 : kind != Kind::floating || bytes > 1),
          "there is no such number of ", bytes, " bytes");
  sign_ = uint64_t{1} << (8 * bytes - 1);
  if (kind == Kind::floating) {
    using Single = std::numeric_limits<float>;
    using Double = std::numeric_limits<double>;
    fraction_bits_ = bytes == 2 ? 10 : bytes == 4 ? 23 : 52;
    least_grain_ = bytes == 2 ? 0x1p-24 : bytes == 4 ? 0x1p-149 : Double::denorm_min();
    highest_ = bytes == 2 ? 65504 : bytes == 4 ? Single::max() : Double::max();
    lowest_ = -highest_;
    return;
  }
  const bool has_sign = kind == Kind::signed_integer;
  const double end = std::ldexp(1.0, static_cast<int>(width()) - (has_sign ? 1 : 0));
  lowest_ = has_sign ? -end : 0;
  highest_ = end - std::max(1.0, end * 0x1p-53);
}

double NumberType::value(uint64_t pattern) const {
  if (kind_ == Kind::floating) {
    if (bytes_ == 4) return reinterpreted<float>(static_cast<uint32_t>(pattern));
    if (is_bfloat16()) return reinterpreted<float>(static_cast<uint32_t>(pattern) << 16);
    return bytes_ == 8 ? reinterpreted<double>(pattern) : half_value(pattern);
  }
  if (kind_ == Kind::signed_integer) return static_cast<double>(key(pattern, 0));
  return static_cast<double>(pattern);
}

std::vector<double> NumberType::values(const uint8_t* data, size_t count) const {
  std::vector<double> result(count);
  widen(data, count, result.data());
  return result;
}

void NumberType::widen(const uint8_t* data, size_t count, double* values) const {
  const bool done = with_native(*this, [=](auto number) {
    for (size_t k = 0; k < count; ++k) {
      std::memcpy(&number, data + k * sizeof number, sizeof number);
      values[k] = static_cast<double>(number);
    }
  });
  if (done) return;
  const NumberType type = *this;
  for (size_t k = 0; k < count; ++k) values[k] = type.value(type.load(data, k));
}

void NumberType::narrow(const double* values, size_t count, uint8_t* data) const {
  const NumberType type = *this;
  const auto held = [low = lowest_, high = highest_](double value) {
    value = value > low ? value : low;
    return value < high ? value : high;
  };
  const auto store_as = [&](auto number) {
    // Adding this to a small number leaves no fraction.
    constexpr double kRounder = std::is_integral_v<decltype(number)> ? 0x1.8p52 : 0;
    const double* const from = values;
    uint8_t* const to = data;
    const auto hold = held;
    for (size_t k = 0, end = count; k < end; ++k) {
      const double value = hold(from[k]);
      number = static_cast<decltype(number)>(kRounder > 0 ? (value + kRounder) - kRounder : value);
      std::memcpy(to + k * sizeof number, &number, sizeof number);
    }
  };
  if (with_native(type, store_as)) return;
  for (size_t k = 0; k < count; ++k) type.store(data, k, type.nearest_in_range(held(values[k])));
}

Ranks NumberType::finite_ranks() const {
  if (kind_ != Kind::floating) return all_ranks();
  return {rank(nearest(lowest_)), rank(nearest(highest_))};
}

Ranks NumberType::ranks_of(uint64_t pattern) const {
  if (kind_ == Kind::floating && pattern % sign_ == 0) return {rank(sign_), rank(0)};
  return {rank(pattern), rank(pattern)};
}

RankSurvey NumberType::survey(const uint8_t* data, uint32_t count, const uint8_t* skipped,
                              Ranks within) const {
  if (within.low > within.high) return {};
  return LDGMRD_KERNEL(survey_ranks)(ranking(), data, count, skipped, within);
}

uint64_t NumberType::nearest_in_range(double value) const {
  if (kind_ == Kind::floating) {
    if (is_bfloat16()) return nearest_bfloat(value);
    return bytes_ == 8 ? reinterpreted<uint64_t>(value) : nearest_half(value);
  }
  if (kind_ == Kind::signed_integer) return pattern(static_cast<int64_t>(whole(value)), 0);
  return static_cast<uint64_t>(whole(value));
}

double NumberType::distance(uint64_t a, uint64_t b) const {
  const uint64_t flip = kind_ == Kind::signed_integer ? sign_ : 0;
  return static_cast<double>(std::max(a ^ flip, b ^ flip) - std::min(a ^ flip, b ^ flip));
}

double NumberType::grain(double size) const {
  if (size == 0) return least_grain_;
  return std::max(least_grain_, std::ldexp(1.0, std::ilogb(size) - fraction_bits_));
}

double NumberType::size_of_grain(double gap) const {
  return gap <= least_grain_ ? 0 : std::ldexp(1.0, std::ilogb(gap) + 1 + fraction_bits_);
}

int64_t NumberType::key(uint64_t pattern, uint32_t shift) const {
  if (kind_ == Kind::floating) {
    const uint64_t size = (pattern & (sign_ - 1)) >> shift;
    return static_cast<int64_t>(pattern >= sign_ ? ~size : size);
  }
  if (kind_ != Kind::signed_integer) return static_cast<int64_t>(pattern >> shift);
  return static_cast<int64_t>((pattern ^ sign_) - sign_) >> shift;
}

uint64_t NumberType::pattern(int64_t key, uint32_t shift) const {
  const auto bits = static_cast<uint64_t>(key);
  const bool mirrored = kind_ == Kind::floating && key < 0;
  return (mirrored ? ~bits << shift | sign_ : bits << shift) & (sign_ - 1 + sign_);
}

}  // namespace ldgmrd::sources
