// A stored distribution over integers that takes about three bytes: a shape, a scale and a centre.
// The shapes run from Student's t with 3 degrees to a Gaussian, and the last is Laplace's.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/sources/entropy/spans.h"
#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

struct Bell {
  static constexpr uint32_t kSmoothScale = 5 * 32;  // spreads over 8 integers

  uint32_t shape = 0;
  uint32_t scale = 0;  // in 32nds of an octave, from a quarter on
  int64_t centre = 0;  // in 128ths of 2^(scale div 32), which is 1/64 to 1/32 of the scale
  uint32_t reach = 0;  // It covers at least 4 × 2^reach scales on either side.

  Spans spans() const;
  // What write() takes.
  double bits() const;
  void write(Writer& writer) const;
  static Bell read(Reader& reader);
};

struct FittedBell {
  Bell bell;
  double data_bits;
};

// The bell under which these values take the fewest bits, given their lowest ones. There is none
// for a single value, or for values far from most others.
std::optional<FittedBell> fit_bell(const std::vector<Count>& counts, uint32_t known_bits);

}  // namespace ldgmrd::sources
