#include "ldgmrd/container/source_choice.h"

#include <algorithm>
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

bool masks_any(const Input& input) {
  if (input.masked == nullptr) return false;
  const uint8_t* end = input.masked + count_entries(input.form.shape.value_or(Shape{}));
  return std::any_of(input.masked, end, [](uint8_t masked) { return masked != 0; });
}

bool holds_values(const Input& input, const CompressSettings& settings, const Progress& progress) {
  const bool has_rules = settings.max_error || !settings.missing.empty() || masks_any(input);
  if (settings.source) {
    require(settings.source == SourceKind::values || !has_rules,
            "max_error, missing and masks are for values, but the source is given as bits");
    return settings.source == SourceKind::values;
  }
  // Even zeros and ones are values, if what is asked can only mean that.
  const bool holds_numbers = input.form.kind == FileKind::npy && input.form.dtype != Dtype::boolean;
  if (has_rules || input.masked != nullptr || (holds_numbers && !suits_bits(settings))) return true;
  if (!is_floating(input.form.dtype)) return false;
  try {
    BitEntries(input.entries, input.form, progress).count_all();
    return false;
  } catch (const NotBits&) {
    return true;
  }
}

void check_settings(const CompressSettings& settings) {
  require(settings.rate ? !settings.distortion : settings.distortion || settings.max_error,
          "give a rate or a distortion, a max_error, or a max_error and one of those");
  require(settings.rate.value_or(1) > 0, "the rate must be above 0");
  for (const std::optional<double>& target :
       {settings.rate, settings.distortion, settings.max_error}) {
    require(!target || (std::isfinite(*target) && *target >= 0),
            "a target must be finite and not negative, got ", target.value_or(0));
  }
  const Cuts most;
  const Cuts& cuts = settings.cuts;
  require(cuts.block_values <= most.box_values && cuts.box_values > 0 &&
              cuts.box_values <= most.box_values && cuts.slab_bytes <= most.slab_bytes,
          "tiles or slabs have an impossible size");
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
