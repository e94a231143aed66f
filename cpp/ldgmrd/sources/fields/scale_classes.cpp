#include "ldgmrd/sources/fields/scale_classes.h"

#include <cmath>

#include "ldgmrd/sources/fields/context_kernels.h"
#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

// Near a Student's t whose points have this mean size.
AdaptiveTable::Counts prior_of(double mean, uint32_t labels, uint32_t label, bool shifted) {
  const double scale = TUNE(pk, 1.22) * mean + (labels == 1 ? TUNE(pd1, 0.25) : TUNE(pd2, 0.35));
  const double others = 2 * mean / (mean + (labels == 1 ? TUNE(pc1, 0.15) : TUNE(pc2, 0.24)));
  double weights[AdaptiveTable::kSymbols];
  double total = 0;
  for (uint32_t index = 0; index < AdaptiveTable::kSymbols; ++index) {
    const double size =
        shifted ? (index + 0.5) * labels : static_cast<double>(multiple_of(index, labels, label));
    const double base = 1 + size * size / (7 * scale * scale);
    weights[index] = others / ((base * base) * (base * base));
    if (index == 0 && !shifted)
      weights[0] =
          label == 0 ? 1 : 1 / (1 + TUNE(pz, 0.8) * mean + TUNE(pz3, 30) * mean * mean * mean);
    if (label == 1 && index == 1 && !shifted)
      weights[1] *= 1 + TUNE(p11, 2) / (1 + TUNE(p12, 4) * mean * mean);
    total += weights[index];
  }
  AdaptiveTable::Counts counts{};
  const double strength = TUNE(pw, 150) * (1 + TUNE(pw2, 0.07) / (mean + 0.03));
  for (uint32_t index = 0; index < AdaptiveTable::kSymbols; ++index) {
    counts[index] = static_cast<uint32_t>(
        weights[index] / total * strength * AdaptiveTable::kOneCount + TUNE(pf, 300) / (index + 1));
  }
  return counts;
}

}  // namespace

std::vector<AdaptiveTable> first_tables(uint32_t labels, bool with_nats) {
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

}  // namespace ldgmrd::sources::fields
