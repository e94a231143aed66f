#include "ldgmrd/graph/ensemble.h"

#include "ldgmrd/base/require.h"

namespace ldgmrd {

void Ensemble::validate() const {
  require(degree >= 1 && degree <= kMaxDegree, "degree must be from 1 to ", kMaxDegree, ", got ",
          degree);
  require(rate > 0 && rate <= 1, "rate must be in (0, 1], got ", rate);
  require(positions >= 1 && positions <= kMaxPositions, "positions must be from 1 to ",
          kMaxPositions, ", got ", positions);
  require(coupling >= 1 && coupling <= kMaxPositions, "coupling must be from 1 to ", kMaxPositions,
          ", got ", coupling);
  require(!ring || coupling <= positions, "coupling (", coupling, ") must not exceed positions (",
          positions, ") on a ring");
}

}  // namespace ldgmrd
