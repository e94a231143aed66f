#include "ldgmrd/sources/fields/scale_classes.h"

#include <cmath>

#include "ldgmrd/sources/fields/context_kernels.h"

namespace ldgmrd::sources::fields {
namespace {

// Near a Student's t whose points have this mean size.
AdaptiveTable::Counts prior_of(double mean, uint32_t labels, uint32_t label, bool shifted) {
  const double scale = 1.22 * mean + 0.33;
  const double others = 2 * mean / (mean + (labels == 1 ? 0.1 : 0.6));
  double weights[AdaptiveTable::kSymbols];
  double total = 0;
  for (uint32_t index = 0; index < AdaptiveTable::kSymbols; ++index) {
    const double size =
        shifted ? (index + 0.5) * labels : static_cast<double>(multiple_of(index, labels, label));
    const double base = 1 + size * size / (7 * scale * scale);
    weights[index] = others / ((base * base) * (base * base));
    // With label 1, the points next to 0 take much of its share.
    const bool crowded = label == 1 && !shifted;
    if (index == 0 && !shifted)
      weights[0] = crowded ? 1 / (1 + 0.8 * mean + 30 * mean * mean * mean) : 1;
    if (index == 1 && crowded) weights[1] *= 1 + 2 / (1 + 4 * mean * mean);
    total += weights[index];
  }
  AdaptiveTable::Counts counts{};
  const double strength = 150 * (1 + 0.07 / (mean + 0.03));
  for (uint32_t index = 0; index < AdaptiveTable::kSymbols; ++index) {
    counts[index] = static_cast<uint32_t>(
        weights[index] / total * strength * AdaptiveTable::kOneCount + 300.0 / (index + 1));
  }
  return counts;
}

std::vector<AdaptiveTable> made_tables(uint32_t labels, bool with_nats) {
  std::vector<AdaptiveTable> tables;
  const int first_shifted = first_shifted_class(labels);
  tables.reserve(labels * static_cast<size_t>(first_shifted + 4));
  for (int number = 0; number < first_shifted + 4; ++number) {
    const bool shifted = number >= first_shifted;
    const double middle = std::ldexp(1.125 + 0.25 * (number % 4),
                                     number / 4 - kClassesBelowOne / 4 - (shifted ? 1 : 0));
    for (uint32_t label = 0; label < labels; ++label) {
      tables.emplace_back(prior_of(middle, labels, label, shifted), with_nats);
    }
  }
  return tables;
}

}  // namespace

std::vector<AdaptiveTable> first_tables(uint32_t labels, bool with_nats) {
  // Never destroyed, since other threads may still be at work when the program exits.
  static const auto* const all = new std::vector<AdaptiveTable>[4]{
      made_tables(1, false), made_tables(1, true), made_tables(2, false), made_tables(2, true)};
  return all[2 * (labels - 1) + (with_nats ? 1 : 0)];
}

}  // namespace ldgmrd::sources::fields
