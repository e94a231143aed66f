#include "ldgmrd/sources/marks/missing_values.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/marks/far_ends.h"
#include "ldgmrd/sources/tile_grid.h"
#include "ldgmrd/sources/values/kept_values.h"

namespace ldgmrd::sources {
namespace {

constexpr double kRareRun = 0.003;  // the chance of taking scattered entries for a region
constexpr double kLongerThanOthers = 1.5;

// Whether the entries of `fill` make a longer line in this direction than chance would, and, if
// it lies `among` the other values, than any of them does.
bool forms_a_line(const Stretch& stretch, Ranks fill, uint32_t fills, uint32_t stride, bool among) {
  const NumberType type = stretch.type;
  std::vector<uint32_t> lengths(stride);
  uint32_t longest[2] = {1, 1};  // of the others, and of the fill value
  for (uint32_t place = stride, line = 0; place < stretch.count; ++place) {
    const uint64_t pattern = type.load(stretch.data, place);
    const uint64_t rank = type.rank(pattern);
    uint32_t& length = lengths[line];
    length = pattern == type.load(stretch.data, place - stride) ? length + 1 : 0;
    const bool counts = stretch.masked == nullptr || stretch.masked[place] == 0;
    uint32_t& record = longest[rank >= fill.low && rank <= fill.high ? 1 : 0];
    if (length + 1 > record && counts && std::isfinite(type.value(pattern))) record = length + 1;
    line = line + 1 == stride ? 0 : line + 1;
  }
  const double share = static_cast<double>(fills) / stretch.count;
  return (!among || longest[1] > kLongerThanOthers * longest[0]) &&
         longest[1] * portable::log(share) < portable::log(kRareRun / stretch.count);
}

bool fill_is_data(const Stretch& stretch, uint64_t pattern) {
  const NumberType& type = stretch.type;
  const Ranks fill = type.ranks_of(pattern);
  const uint32_t fills = type.survey(stretch.data, stretch.count, stretch.masked, fill).count;
  if (fills == 0 || !std::isfinite(type.value(pattern))) return false;
  const RankSurvey all =
      type.survey(stretch.data, stretch.count, stretch.masked, ordinary_ranks(type));
  if (all.count <= fills) return false;
  const bool lowest = all.ends.low >= fill.low;
  const bool among = !lowest && all.ends.high > fill.high;
  if (!among) {
    // Counts and amounts begin at 0, which is also the fill value of whoever chose none.
    if (type.value(pattern) != 0) return false;
    if (stands_far(stretch, stretch.masked, all.ends, lowest ? End::low : End::high)) return false;
  }
  const TileGrid grid(stretch.count, stretch.shape, stretch.row_length);
  for (const uint32_t stride : {1U, grid.row, grid.plane}) {
    if (stride > 0 && forms_a_line(stretch, fill, fills, stride, among)) return false;
  }
  return true;
}

}  // namespace

std::vector<Ranks> missing_ranks(const Stretch& stretch) {
  std::vector<Ranks> missing;
  if (stretch.rules == nullptr) return missing;
  for (const uint64_t pattern : stretch.rules->missing)
    missing.push_back(stretch.type.ranks_of(pattern));
  const std::optional<uint64_t>& fill = stretch.rules->fill;
  if (fill && !fill_is_data(stretch, *fill)) missing.push_back(stretch.type.ranks_of(*fill));
  return missing;
}

Ranks ordinary_ranks(const NumberType& type) {
  if (type.kind() != NumberType::Kind::floating) return type.all_ranks();
  const double largest = std::nextafter(kLargestOrdinary, 0);
  return {type.rank(type.nearest(-largest)), type.rank(type.nearest(largest))};
}

}  // namespace ldgmrd::sources
