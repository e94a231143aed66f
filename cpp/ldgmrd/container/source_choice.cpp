#include "ldgmrd/container/source_choice.h"

#include <cmath>
#include <numeric>

#include "ldgmrd/base/require.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/sources/entropy/counts.h"

namespace ldgmrd::container {
namespace {

constexpr double kLeastValueRate = 0.05;

constexpr size_t kDecidingBlockBits = 1U << 17;
constexpr size_t kDecidingBlocks = 64;
// Codebooks must save their longer headers, and this share of the bits, which a plane of uneven
// weights loses against one of equal weights.
constexpr double kCodebookHeaderBits = 150;
constexpr double kLeastSaving = 0.001;

bool suits_bits(const CompressSettings& settings) {
  return settings.rate.value_or(0) <= 1 && settings.distortion.value_or(0) <= 0.5;
}

bool holds_values(const Input& input, const CompressSettings& settings, const Progress& progress) {
  if (settings.source || !is_floating(input.form.dtype))
    return settings.source == SourceKind::values;
  // An array of zeros is a constant, if the target is one that only values can have.
  if (!suits_bits(settings)) return true;
  try {
    BitEntries(input.entries, input.form, progress).count_all();
    return false;
  } catch (const NotBits&) {
    return true;
  }
}

void check_settings(const CompressSettings& settings) {
  require(settings.rate.has_value() != settings.distortion.has_value(),
          "give either a rate or a distortion");
  const double target = settings.rate.value_or(settings.distortion.value_or(0));
  require(std::isfinite(target) && (settings.rate ? target > 0 : target >= 0),
          "a rate must be above 0, and a distortion at least 0, got ", target);
  require(settings.effort >= 1 && settings.effort <= 9, "effort must be from 1 to 9, got ",
          settings.effort);
}

void check_for_bits(const CompressSettings& settings) {
  if (suits_bits(settings)) return;
  throw NotBits(settings.rate ? "rate must be in (0, 1] for bits, got " + spelled(*settings.rate)
                              : "distortion must be in [0, 0.5] for bits, got " +
                                    spelled(settings.distortion.value_or(0)));
}

void check_for_values(const ArrayForm& form, const CompressSettings& settings) {
  const size_t width = 8 * size_of(form.dtype);
  require(form.dtype != Dtype::long_double, "values of dtype float", width,
          " are too wide; convert them to float64");
  const double rate = settings.rate.value_or(1);
  if (rate < kLeastValueRate || rate > static_cast<double>(width)) {
    refuse("rate must be in [", kLeastValueRate, ", ", width, "] bits a value for ",
           to_string(form.dtype), ", got ", spelled(rate),
           "; give one in that range, or a distortion");
  }
  require(form.kind == FileKind::npy, form.kind == FileKind::raw ? "raw" : "text",
          " input holds bits; save values as a .npy array");
}

}  // namespace

SourceKind choose_source(const Input& input, const CompressSettings& settings,
                         const Progress& progress) {
  check_settings(settings);
  if (holds_values(input, settings, progress)) {
    check_for_values(input.form, settings);
    return SourceKind::values;
  }
  check_for_bits(settings);
  return SourceKind::bits;
}

bool is_biased(ByteSource& bits) {
  bits.restart(false);
  std::vector<uint8_t> buffer;
  double saved = 0;
  double total = 0;
  for (size_t k = 0; k < kDecidingBlocks; ++k) {
    const ByteSpan block = bits.read_all(kDecidingBlockBits, buffer);
    const auto count = static_cast<double>(block.size);
    const double ones = std::accumulate(block.data, block.data + block.size, 0U);
    saved += count - sources::entropy_bits(ones, count - ones);
    total += count;
    if (block.size < kDecidingBlockBits) break;
  }
  return saved > kCodebookHeaderBits + kLeastSaving * total;
}

}  // namespace ldgmrd::container
