// Filters on strips. A strip is some lines of a box, laid side by side in a room that stays in the
// cache, so that one loop serves every axis.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ldgmrd/simd/level.h"

namespace ldgmrd {

constexpr uint32_t kMostTaps = 24;

// Symmetric lifting steps (Sweldens, 1996). The first changes the odd values, and then they
// alternate. A filter of no steps rotates each pair, with the cosine and sine as its two scales.
struct Lifting {
  uint32_t steps;
  uint32_t taps;  // on either side
  double weights[4][kMostTaps];
  double scales[2];    // of the low and the high half
  bool wraps = false;  // whether lines of an even length go round, and are not mirrored
};

// `groups` times `span` lines of `length` values. Those of a group are next to each other in
// memory.
struct Strip {
  bool wide;  // whether they are doubles, and not floats
  size_t length;
  size_t groups;
  size_t span;
  size_t step;  // from one value of a line to the next
};

// Where a strip is in a box.
struct Lines {
  void* first;
  size_t group_step;
};

// The doubles that a strip needs as its room, which starts on a cache line.
constexpr size_t room_for(const Strip& strip) {
  const size_t lines = strip.groups * strip.span;
  return (3 * strip.length / 2 + 5 * size_t{kMostTaps}) * (lines < 5 ? lines : lines + 7) + 256;
}

LDGMRD_DECLARE_KERNEL(void split_strip(const Strip& strip, const Lifting& filter, Lines whole,
                                       Lines low, Lines high, void* room))
LDGMRD_DECLARE_KERNEL(void join_strip(const Strip& strip, const Lifting& filter, Lines whole,
                                      Lines low, Lines high, void* room))
// About the bits that the strip would take at a noise of 1 / `scale`, once the filter has split it,
// or as it is if there is none.
LDGMRD_DECLARE_KERNEL(double strip_bits(const Strip& strip, const Lifting* filter, Lines whole,
                                        double scale, void* room))

}  // namespace ldgmrd
