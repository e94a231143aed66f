#include "ldgmrd/sources/errors.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/marks/missing_values.h"

namespace ldgmrd::sources {
namespace {

// The library's hypot differs in its last digit between systems, and these digits are stored.
double root_of_squares(double a, double b) {
  const double larger = std::max(std::abs(a), std::abs(b));
  if (larger == 0 || std::isinf(larger)) return larger;
  return larger * std::sqrt((a / larger) * (a / larger) + (b / larger) * (b / larger));
}

// A power of two that brings this size near 1.
double scale_for(double size) {
  return std::ldexp(1.0, -std::clamp(std::ilogb(size), -1000, 1000));
}

// So many values stay in the first cache.
constexpr uint32_t kErrorChunk = 1024;

// Calls visit(first, count, values) for each chunk. The values that do not count are not finite,
// and more of those follow, up to a multiple of kErrorLanes.
template <class Visit>
void for_each_counted_chunk(const Stretch& stretch, const std::vector<Ranks>& missing,
                            const Visit& visit) {
  const NumberType& type = stretch.type;
  std::array<double, kErrorChunk> values{};
  std::array<uint8_t, kErrorChunk> left_out{};
  for (uint32_t first = 0; first < stretch.count; first += kErrorChunk) {
    const uint32_t count = std::min(kErrorChunk, stretch.count - first);
    const uint8_t* data = stretch.data + size_t{first} * type.bytes();
    type.widen(data, count, values.data());
    std::fill(values.begin() + count, values.end(), HUGE_VAL);
    left_out.fill(0);
    if (stretch.masked != nullptr) std::copy_n(stretch.masked + first, count, left_out.begin());
    for (const Ranks& ranks : missing)
      LDGMRD_KERNEL(label_ranks)(type.ranking(), data, count, ranks, 1, left_out.data());
    if (left_out != decltype(left_out){}) {
      for (uint32_t k = 0; k < count; ++k) values[k] = left_out[k] != 0 ? HUGE_VAL : values[k];
    }
    visit(first, count, values.data());
  }
}

bool is_finite(double value) { return std::abs(value) < HUGE_VAL; }

}  // namespace

Errors::Errors(const Stretch& stretch, const std::vector<Ranks>& missing,
               const uint8_t* reconstruction) {
  const NumberType& type = stretch.type;
  std::array<double, kErrorChunk> errors{};
  for_each_counted_chunk(
      stretch, missing, [&](uint32_t first, uint32_t count, const double* values) {
        const uint32_t padded = (count + kErrorLanes - 1) / kErrorLanes * kErrorLanes;
        type.widen(reconstruction + size_t{first} * type.bytes(), count, errors.data());
        ErrorSizes sizes = LDGMRD_KERNEL(size_errors)(values, errors.data(), padded);
        if (sizes.finite == 0) return;
        if (type.kind() != NumberType::Kind::floating && type.bytes() == 8) {
          sizes.changed = sizes.largest_error = 0;
          for (uint32_t k = 0; k < count; ++k) {
            if (!is_finite(values[k])) continue;
            errors[k] = type.distance(type.load(stretch.data, first + k),
                                      type.load(reconstruction, first + k));
            sizes.changed += errors[k] > 0 ? 1 : 0;
            sizes.largest_error = std::max(sizes.largest_error, errors[k]);
          }
        }
        const double scale = scale_for(sizes.largest_value);
        const double error_scale = scale_for(sizes.largest_error);
        // This is near enough to the mean to keep the digits.
        const double origin = *std::find_if(values, values + count, is_finite) * scale;
        const ErrorSums sums =
            LDGMRD_KERNEL(sum_errors)(values, errors.data(), padded, scale, origin, error_scale);
        Errors chunk;
        chunk.finite = static_cast<uint64_t>(sizes.finite);
        chunk.changed = static_cast<uint64_t>(sizes.changed);
        chunk.largest = sizes.largest_error;
        chunk.norm = std::sqrt(sums.error_squares) / error_scale;
        chunk.mean = (origin + sums.values / sizes.finite) / scale;
        chunk.spread =
            std::sqrt(std::max(0.0, sums.squares - sums.values * sums.values / sizes.finite)) /
            scale;
        *this += chunk;
      });
}

Errors& Errors::operator+=(const Errors& other) {
  if (other.finite == 0) return *this;
  const double share =
      static_cast<double>(other.finite) / static_cast<double>(finite + other.finite);
  const double between =
      finite == 0 ? 0 : (other.mean - mean) * std::sqrt(share * static_cast<double>(finite));
  spread = root_of_squares(root_of_squares(spread, other.spread), between);
  mean = mean * (1 - share) + other.mean * share;
  norm = root_of_squares(norm, other.norm);
  largest = std::max(largest, other.largest);
  finite += other.finite;
  changed += other.changed;
  return *this;
}

double Errors::root_mean_square() const {
  return finite == 0 ? 0 : norm / std::sqrt(static_cast<double>(finite));
}

double Errors::signal_to_noise() const {
  if (norm == 0) return HUGE_VAL;
  return 20 * (portable::log(spread) - portable::log(norm)) / portable::log(10);
}

uint64_t count_finite(const Stretch& stretch) {
  uint64_t finite = 0;
  for_each_counted_chunk(stretch, missing_ranks(stretch),
                         [&](uint32_t /*first*/, uint32_t count, const double* values) {
                           finite += std::count_if(values, values + count, is_finite);
                         });
  return finite;
}

}  // namespace ldgmrd::sources
