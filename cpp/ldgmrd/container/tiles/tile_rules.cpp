#include "ldgmrd/container/tiles/tile_rules.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/require.h"
#include "ldgmrd/container/bit_entries.h"

namespace ldgmrd::container {
namespace {

// A float is rounded as it would be when put into the array, but not to 0 or to infinity.
std::optional<uint64_t> float_pattern(double value, const sources::NumberType& type) {
  if (!std::isfinite(value)) return std::nullopt;
  const double held = type.rounded(value);
  if ((held == 0) != (value == 0) || std::abs(held - value) > type.grain(std::abs(held)) / 2) {
    return std::nullopt;
  }
  return type.nearest(value);
}

std::optional<uint64_t> pattern_of(const Number& number, Dtype dtype) {
  const sources::NumberType type = number_type_of(dtype);
  if (is_floating(dtype)) return float_pattern(number.value, type);
  const double size = std::abs(number.value);
  if (!number.size && !(size < 0x1p64 && size == std::floor(size))) return std::nullopt;
  const uint64_t whole = number.size ? *number.size : static_cast<uint64_t>(size);
  const uint64_t ones = UINT64_MAX >> (64 - type.width());
  const bool has_sign = type.kind() == sources::NumberType::Kind::signed_integer;
  if (number.value < 0) {
    return has_sign && whole <= ones / 2 + 1 ? std::optional((0 - whole) & ones) : std::nullopt;
  }
  return whole <= (has_sign ? ones / 2 : ones) ? std::optional(whole) : std::nullopt;
}

}  // namespace

sources::Rules rules_of(const CompressSettings& settings, Dtype dtype) {
  sources::Rules rules;
  rules.max_error = settings.max_error;
  for (const Number& number : settings.missing) {
    if (is_floating(dtype) && !std::isfinite(number.value)) continue;  // Those are always kept.
    const std::optional<uint64_t> pattern = pattern_of(number, dtype);
    if (!pattern) {
      refuse("missing has ",
             number.size ? (number.value < 0 ? "-" : "") + std::to_string(*number.size)
                         : spelled(number.value),
             ", which an array of ", to_string(dtype), " cannot hold");
    }
    rules.missing.push_back(*pattern);
  }
  std::sort(rules.missing.begin(), rules.missing.end());
  rules.missing.erase(std::unique(rules.missing.begin(), rules.missing.end()), rules.missing.end());
  if (settings.fill && dtype != Dtype::boolean) rules.fill = pattern_of(*settings.fill, dtype);
  return rules;
}

}  // namespace ldgmrd::container
