// The form in which the entropy coder takes any stored distribution over 64-bit integers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/counts.h"

namespace ldgmrd::sources {

// 2^depth integers that are equally likely.
struct Span {
  uint64_t start;  // past the base
  uint32_t depth;
  double weight;  // of them all

  // The weight of those that agree in their lowest bits, if it has any.
  double share(uint32_t known_bits) const { return weight / (1U << std::min(depth, known_bits)); }
};

struct Spans {
  uint64_t base;           // modulo 2^64
  uint32_t depth;          // All lie within 2^depth of the base.
  std::vector<Span> list;  // in rising order

  // From the start of a span to the first integer whose lowest bits are `known`.
  uint64_t skip(const Span& span, uint32_t known_bits, uint64_t known) const {
    return (known - base - span.start) & ((1U << known_bits) - 1);
  }
  // What these values take, given their lowest bits. Each must lie in a span.
  double bits(const std::vector<Count>& counts, uint32_t known_bits) const;
};

}  // namespace ldgmrd::sources
