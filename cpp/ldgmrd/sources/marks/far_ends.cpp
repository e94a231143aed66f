#include "ldgmrd/sources/marks/far_ends.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/sources/marks/entry_sample.h"

namespace ldgmrd::sources {
namespace {

// The gap to the next value, over the range of the others, is far from the first of these on. From
// the second on it is if the others take many values, and from the third if they also end abruptly.
constexpr double kFarFromAny = 8;
constexpr double kFarFromMany = 1.0 / 8;
constexpr double kFarFromAnEdge = 1.0 / 64;
constexpr uint32_t kLookedAt = 256;
constexpr size_t kManyValues = 32;
// At an edge, the gap is this many times the next few together.
constexpr double kEdgeSteepness = 32;
constexpr int kEdgeGaps = 3;
// Beside a constant there is no range to go by. A value is then far if it is rare, or is as large
// as fill values are.
constexpr uint32_t kRareEnd = 4;
constexpr double kLeastFillSize = 999;
constexpr double kNetcdfShortFill = -32767;

}  // namespace

bool stands_far(const Stretch& stretch, const uint8_t* skipped, Ranks ends, End end, bool trimmed) {
  const NumberType& type = stretch.type;
  const auto outer = [&](Ranks ranks) { return end == End::low ? ranks.low : ranks.high; };
  const auto without_outer = [&](Ranks ranks) -> RankSurvey {
    const Ranks same = type.ranks_of(type.of_rank(outer(ranks)));
    if (same.low <= ranks.low && same.high >= ranks.high) return {};
    const Ranks rest =
        end == End::low ? Ranks{same.high + 1, ranks.high} : Ranks{ranks.low, same.low - 1};
    return type.survey(stretch.data, stretch.count, skipped, rest);
  };
  const RankSurvey others = without_outer(ends);
  if (others.count == 0) return false;
  const double value = type.value_of_rank(outer(ends));
  const double next = type.value_of_rank(outer(others.ends));
  const double gap = std::abs(value - next);
  const double range = type.value_of_rank(others.ends.high) - type.value_of_rank(others.ends.low);
  // Packed data may come right up to netCDF's default fill value.
  if (value == kNetcdfShortFill && type.bytes() == 2) return true;
  if (range == 0) {
    if (std::abs(value) >= std::max(kLeastFillSize, kFarFromAny * std::abs(next))) return true;
    const Ranks same = type.ranks_of(type.of_rank(outer(ends)));
    const uint32_t count = type.survey(stretch.data, stretch.count, skipped, same).count;
    return count <= kRareEnd && count < others.count / kRareEnd;
  }
  if (gap > kFarFromAny * range) return true;
  if (gap <= (trimmed ? 1 : kFarFromAnEdge) * range) return false;
  if (gap <= kFarFromMany * range) {
    RankSurvey inner = others;
    for (int gaps = 0; gaps < kEdgeGaps; ++gaps) {
      inner = without_outer(inner.ends);
      if (inner.count == 0) return false;
      if (gap <= kEdgeSteepness * std::abs(type.value_of_rank(outer(inner.ends)) - next))
        return false;
    }
    return true;
  }
  std::vector<uint64_t> sample = sample_ranks(stretch, skipped, others.ends, kLookedAt);
  return static_cast<size_t>(std::unique(sample.begin(), sample.end()) - sample.begin()) >
         kManyValues;
}

}  // namespace ldgmrd::sources
