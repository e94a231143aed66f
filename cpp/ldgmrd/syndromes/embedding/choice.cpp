#include "ldgmrd/syndromes/embedding/choice.h"

#include <algorithm>
#include <limits>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/graph/tuned_design.h"
#include "ldgmrd/syndromes/embedding/layout.h"
#include "ldgmrd/syndromes/embedding/odds.h"

namespace ldgmrd::embedding {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();
constexpr double kLeastDryForBit = 1.5;
// BP loses about this share of the payload, times the number of groups for each bit. Folding saves
// that, and loses the choice among light elements that fall into one group.
constexpr double kLossForGroup = 0.0035;
constexpr double kLossForStiffGroup = 0.004;  // besides, on the graphs for equal weights
// That loss shows as more changes than the bound has. This much of it can be counted on.
constexpr double kChangesForGroup = 0.003;
// The graphs for uneven weights have few checks of high degree. That suits groups of which many
// are stiff, with a βw above kStiffField, and whose changes are not rare among the others.
constexpr double kStiffField = 4;
constexpr double kLeastStiffShare = 0.1;
constexpr double kMostBitsForChange = 5.3;

}  // namespace

CodeChoice::CodeChoice(const WeightCensus& body, size_t bits) {
  const auto payload = static_cast<double>(bits);
  const Coins unfolded(body, payload);
  double least = kEndless;
  for (uint32_t trial = 0; trial < kFolds; ++trial) {
    const WeightCensus groups = body.folded(std::min(body.count, bits * groups_for_bit(trial)));
    const auto count = static_cast<double>(groups.count);
    const bool last = groups.count == body.count || trial + 1 == kFolds;
    if (!last && groups.up_to(kEndless) < kLeastDryForBit * payload) continue;

    const Coins coins(groups, payload);
    const double stiff = count - groups.up_to(2 * kStiffField / coins.factor);
    const bool uneven =
        stiff > kLeastStiffShare * count && payload < kMostBitsForChange * coins.changes;
    const Family family = uneven ? Family::uneven : Family::tuned;
    if (least < kEndless && count > payload * (most_coded(family) + 1)) break;
    const double loss = unfolded.factor * (coins.weight - unfolded.weight) / kLn2 +
                        kLossForGroup * count + (uneven ? 0 : kLossForStiffGroup * stiff);
    if (loss < least) {
      least = loss;
      code = uneven ? kUnevenCode : kEqualCode;
      fold = trial;
      surplus = coins.changes / unfolded.changes * (1 + kChangesForGroup * count / payload);
      heavy_share = 1 - groups.up_to(2 * kPatchField / coins.factor) / count;
    }
    if (last) break;
  }
}

}  // namespace ldgmrd::embedding
