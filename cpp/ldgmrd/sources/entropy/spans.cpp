#include "ldgmrd/sources/entropy/spans.h"

#include "ldgmrd/base/portable_math.h"

namespace ldgmrd::sources {

double Spans::bits(const std::vector<Count>& counts, uint32_t known_bits) const {
  const uint32_t lists = 1U << known_bits;
  std::vector<double> weights(lists);
  std::vector<double> seen(lists);
  double total = 0;
  auto count = counts.begin();
  for (const Span& span : list) {
    for (uint32_t known = 0; known < lists; ++known) {
      if (skip(span, known_bits, known) >> span.depth == 0)
        weights[known] += span.share(known_bits);
    }
    double inside = 0;
    for (; count != counts.end(); ++count) {
      const auto value = static_cast<uint64_t>(count->value);
      if ((value - base - span.start) >> span.depth != 0) break;
      inside += count->count;
      seen[value & (lists - 1)] += count->count;
    }
    if (inside > 0) total += inside * (span.depth - portable::log(span.weight) / kLn2);
  }
  for (uint32_t known = 0; known < lists; ++known) {
    if (seen[known] > 0) total += seen[known] * portable::log(weights[known]) / kLn2;
  }
  return total;
}

}  // namespace ldgmrd::sources
