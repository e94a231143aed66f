#include "ldgmrd/sources/fields/scale_classes.h"

#include <cmath>

#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int kClassOfOne = 4 * 127;
constexpr int kLowestClass = kClassOfOne - 4 * 9;
constexpr int kLargestShift = 56;

double middle_of_class(int number) {
  return std::ldexp(1.125 + 0.25 * (number % 4), number / 4 - 127);
}

// Near a Student's t whose points have this mean size.
Codebook codebook_of(double mean, uint32_t labels, uint32_t label, bool shifted, bool with_nats) {
  const double scale = TUNE(pk, 1.12) * mean + (labels == 1 ? TUNE(pd1, 0.25) : TUNE(pd2, 0.35));
  const double others = 2 * mean / (mean + (labels == 1 ? TUNE(pc1, 0.15) : TUNE(pc2, 0.15)));
  double weights[AdaptiveTable::kSymbols];
  double total = 0;
  for (uint32_t index = 0; index < AdaptiveTable::kSymbols; ++index) {
    const double size =
        shifted ? (index + 0.5) * labels : static_cast<double>(multiple_of(index, labels, label));
    const double base = 1 + size * size / (7 * scale * scale);
    weights[index] = others / ((base * base) * (base * base));
    if (index == 0 && !shifted) weights[0] = label == 0 ? 1 : 1 / (1 + TUNE(pz, 1.5) * mean);
    total += weights[index];
  }
  AdaptiveTable::Counts counts{};
  const double strength = TUNE(pw, 60) * (1 + TUNE(pw2, 0.3) / (mean + 0.03));
  for (uint32_t index = 0; index < AdaptiveTable::kSymbols; ++index) {
    counts[index] = static_cast<uint32_t>(
        weights[index] / total * strength * AdaptiveTable::kOneCount + TUNE(pf, 300) / (index + 1));
  }
  const double low = 1 / (1 + mean * TUNE(mm, 4));
  const double mid = mean / (TUNE(mk, 0.3) + mean * mean);
  Codebook book{{counts, with_nats}, {}};
  if (labels == 1) {
    book.moves[1] = TUNE(m1, 0.1) * low - TUNE(n1, 0.05) * mid;
    book.moves[2] = -TUNE(n2, 0.05) * mid;
  } else if (label == 0) {
    book.moves[1] = TUNE(m3, 0) * low - TUNE(n3, 0.15) * mid;
    book.moves[2] = -TUNE(n4, 0.15) * mid;
  } else {
    book.moves[1] = TUNE(m5, 0.45) * low - TUNE(n5, 0.1) * mid;
    book.moves[2] = -TUNE(n6, 0.15) * mid;
  }
  if (shifted) std::fill(std::begin(book.moves), std::end(book.moves), 0.F);
  return book;
}

}  // namespace

ScaleClasses::ScaleClasses(uint32_t labels, bool with_nats) {
  // From here on an index has a mean of 6 or more, and the next four classes serve every octave.
  const int first_shifted = kClassOfOne + 4 * static_cast<int>(labels + 1) + 2;
  for (int number = kLowestClass; number < first_shifted + 4; ++number) {
    const bool shifted = number >= first_shifted;
    for (uint32_t label = 0; label < labels; ++label) {
      codebooks_.push_back(codebook_of(middle_of_class(number) / (shifted ? 2 : 1), labels, label,
                                       shifted, with_nats));
    }
  }
  for (int number = 0; number < 1 << 10; ++number) {
    const int above = number - first_shifted;
    const int kept = above < 0 ? std::max(number, kLowestClass) : first_shifted + above % 4;
    classes_[number] = {
        static_cast<uint8_t>((kept - kLowestClass) * labels),
        static_cast<uint8_t>(above < 0 ? 0 : std::min(above / 4 + 1, kLargestShift))};
  }
}

}  // namespace ldgmrd::sources::fields
