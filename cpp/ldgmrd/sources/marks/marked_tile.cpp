#include "ldgmrd/sources/marks/marked_tile.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/sources/marks/entry_sample.h"
#include "ldgmrd/sources/marks/far_ends.h"
#include "ldgmrd/sources/marks/missing_values.h"

namespace ldgmrd::sources {
namespace {

constexpr int kMostFarEnds = 6;
constexpr uint32_t kLeastTileSample = 512;
constexpr uint32_t kMostTileSample = 2048;
constexpr uint32_t kEntriesForEachSampled = 64;

}  // namespace

MarkedTile::MarkedTile(const Stretch& whole, bool lossless)
    : stretch(whole), missing(missing_ranks(whole)), marks(whole) {
  const NumberType& type = stretch.type;
  const Ranks all = type.all_ranks();
  counted = stretch.count;
  rest = {stretch.count, {0, 1}};
  if (type.kind() == NumberType::Kind::bit) return;

  const Rules none;
  const Rules& rules = stretch.rules != nullptr ? *stretch.rules : none;
  if (lossless || rules.max_error) bound.emplace(type, lossless ? 0 : rules.max_error.value_or(0));
  for (const Ranks& ranks : missing) marks.keep(stretch, ranks);
  const Ranks ordinary = ordinary_ranks(type);
  rest = marks.survey(stretch, all);
  if (rest.count > 0 && (rest.ends.low < ordinary.low || rest.ends.high > ordinary.high)) {
    if (rest.ends.high > ordinary.high) marks.keep(stretch, {ordinary.high + 1, all.high});
    if (rest.ends.low < ordinary.low) marks.keep(stretch, {all.low, ordinary.low - 1});
    rest = marks.survey(stretch, all);
  }
  counted = rest.count;
  if (rules.keeps_far_ends && !(lossless && stretch.shape.empty())) mark_far_ends();
  finish_marks();
}

// Trimming one end narrows the range that the other is judged by.
void MarkedTile::mark_far_ends() {
  const NumberType& type = stretch.type;
  bool trimmed[2] = {false, false};
  for (int side = 0, near = 0, far = 0; rest.count > 0 && near < 2 && far < kMostFarEnds;
       side = 1 - side) {
    if (!stands_far(stretch, marks.holes(), rest.ends, static_cast<End>(side), trimmed[side])) {
      ++near;
      continue;
    }
    marks.keep(stretch, type.ranks_of(type.of_rank(side == 0 ? rest.ends.low : rest.ends.high)));
    rest = marks.survey(stretch, type.all_ranks());
    trimmed[side] = true;
    near = 0;
    ++far;
  }
}

void MarkedTile::finish_marks() {
  marks.finish(stretch);
  if (rest.count + marks.count() != stretch.count) {
    rest = marks.survey(stretch, stretch.type.all_ranks());
  }
  sample.clear();
  if (rest.count == 0 || (stretch.shape.empty() && !bound)) return;
  sample = sample_ranks(
      stretch, marks.holes(), rest.ends,
      std::clamp(rest.count / kEntriesForEachSampled, kLeastTileSample, kMostTileSample));
}

Stretch MarkedTile::unmarked() const {
  Stretch left = stretch;
  left.masked = marks.holes();
  left.rules = nullptr;
  return left;
}

double MarkedTile::usual_grain() const {
  const NumberType& type = stretch.type;
  int64_t octaves = 0;
  int64_t seen = 0;
  for (const uint64_t rank : sample) {
    const double size = std::abs(type.value_of_rank(rank));
    if (size == 0) continue;
    octaves += std::ilogb(type.grain(size));
    ++seen;
  }
  return seen == 0 ? type.grain(0) : std::ldexp(1.0, static_cast<int>(octaves / seen));
}

}  // namespace ldgmrd::sources
