// From what a value costs under each codebook to the gaps of its planes. Plane 0 holds the low bit
// of the label, and is chosen with both values of the high bit still open.
#pragma once

#include <algorithm>
#include <array>

#include "ldgmrd/sources/planes.h"
#include "ldgmrd/sources/values/value_lattice.h"

namespace ldgmrd::sources {

using ByLabel = std::array<float, kMaxLabels>;

struct Gaps {
  float first = 0;
  std::array<float, 2> second{};  // after each bit of the first plane

  Gaps() = default;
  Gaps(const ByLabel& nats, uint32_t planes, const Choices& choices) {
    if (planes < 2) {
      first = planes == 0 ? 0 : nats[1] - nats[0];
      return;
    }
    second = {nats[2] - nats[0], nats[3] - nats[1]};
    first = (std::min(nats[1], nats[3]) - choices(second[1]).relief) -
            (std::min(nats[0], nats[2]) - choices(second[0]).relief);
  }
};

// What an ideal encoder makes of one value.
struct Outcome {
  ByLabel chances{1};
  std::array<float, kMaxPlanes> entropies{};  // of its bit in each plane, in nats

  Outcome(const ByLabel& nats, uint32_t planes, const Choices& choices) {
    if (planes == 0) return;
    const Gaps gaps(nats, planes, choices);
    const Choice low = choices(gaps.first);
    chances = {low.zero(gaps.first), 1 - low.zero(gaps.first)};
    entropies[0] = low.entropy(gaps.first);
    for (uint32_t bit = 0; bit < 2 && planes == 2; ++bit) {
      const Choice high = choices(gaps.second[bit]);
      entropies[1] += chances[bit] * high.entropy(gaps.second[bit]);
      chances[bit + 2] = chances[bit] * (1 - high.zero(gaps.second[bit]));
      chances[bit] *= high.zero(gaps.second[bit]);
    }
  }
};

}  // namespace ldgmrd::sources
