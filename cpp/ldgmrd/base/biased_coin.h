#pragma once

#include "ldgmrd/base/portable_math.h"

namespace ldgmrd {

// A coin whose log-odds against its rarer side are `odds` ≥ 0. Precise however rare that side is.
struct BiasedCoin {
  explicit BiasedCoin(double odds) {
    const double ratio = portable::exp(-odds);
    chance = ratio / (1 + ratio);
    relief = portable::log1p(ratio);
    entropy = relief + odds * chance;
  }

  double chance;   // of the rarer side
  double relief;   // −ln(1 − chance)
  double entropy;  // in nats
};

}  // namespace ldgmrd
