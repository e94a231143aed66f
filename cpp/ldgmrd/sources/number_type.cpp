#include "ldgmrd/sources/number_type.h"

#include <algorithm>
#include <cmath>
#include <limits>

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
  double* out = result.data();
  const NumberType type = *this;
  if (kind_ == Kind::floating && bytes_ == 4) {  // The commonest gets a loop that vectorizes.
    for (size_t k = 0; k < count; ++k) {
      float single = 0;
      std::memcpy(&single, data + k * sizeof single, sizeof single);
      out[k] = single;
    }
    return result;
  }
  for (size_t k = 0; k < count; ++k) out[k] = type.value(type.load(data, k));
  return result;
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
