#include "ldgmrd/sources/palettes/palette_choice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "ldgmrd/sources/marks/missing_values.h"

namespace ldgmrd::sources {
namespace {

constexpr size_t kMostLoosePatterns = 16;
// A level must be this much wider than the bound allows to values that could lie anywhere.
constexpr double kLeastWidening = 1.03;
constexpr uint64_t kMostMergedValues = 4;
// If more of a grid's points than this occur, leaving out the others cannot matter.
constexpr double kFullGrid = 0.95;

bool widens(uint64_t merged, double spacing, const ErrorBound& bound) {
  return merged <= kMostMergedValues &&
         static_cast<double>(merged) * spacing > kLeastWidening * 2 * bound.reach();
}

// The neighbouring values that one level can serve.
uint64_t merged_within(const ErrorBound& bound, double spacing) {
  constexpr double kDoubt = 1.001;  // of the spacing
  return 1 + static_cast<uint64_t>(std::min(kDoubt * 2 * bound.size() / spacing, 1e9));
}

}  // namespace

PaletteChoice::PaletteChoice(const MarkedTile& tile)
    : tile_(tile), type_(tile.stretch.type), bound_(tile.bound.value_or(ErrorBound(type_, 0))) {
  const double spacing = spacing_of(tile);
  if (spacing == 0 || !widens(merged_within(bound_, spacing), spacing, bound_) || !find_kinds())
    return;
  std::vector<double> values(ranks_.size());
  for (size_t k = 0; k < values.size(); ++k) values[k] = type_.value_of_rank(ranks_[k]);
  if (const GridFit fit = fit_grid(values); !fit.places.empty()) {
    const double step = fit.grids[0].step;
    for (uint64_t merged = merged_within(bound_, step); merged > 0; --merged) {
      if (!widens(merged, step, bound_) || try_grid(fit, merged)) return;
    }
  }
  if (auto indexing = indexed(greedy_places(), {}, true)) indexings_ = {std::move(*indexing)};
}

bool PaletteChoice::find_kinds() {
  const Stretch& stretch = tile_.stretch;
  const uint8_t* holes = tile_.marks.holes();
  // Rounding leaves −0 beside 0, and only one of them can have their place on a grid.
  const Ranks zeros = type_.ranks_of(0);
  const bool has_both_zeros = bound_.size() == 0 && zeros.low < zeros.high &&
                              tile_.marks.survey(stretch, {zeros.high, zeros.high}).count > 0;
  constexpr uint64_t kTopBit = uint64_t{1} << 63;
  constexpr uint32_t kPending = UINT32_MAX;
  // A masked entry comes back as the index 0.
  if (stretch.masked != nullptr &&
      std::count(stretch.masked, stretch.masked + stretch.count, 0) < stretch.count)
    loose_ = {0};
  kinds_.assign(stretch.count, kPending);
  std::vector<int64_t> keys;
  keys.reserve(tile_.rest.count);
  for (uint32_t place = 0; place < stretch.count; ++place) {
    const bool masked = stretch.masked != nullptr && stretch.masked[place] != 0;
    const uint64_t pattern = masked ? 0 : type_.load(stretch.data, place);
    const uint64_t rank = type_.rank(pattern);
    if ((holes == nullptr || holes[place] == 0) && !(has_both_zeros && rank == zeros.low)) {
      keys.push_back(static_cast<int64_t>(rank ^ kTopBit));
      continue;
    }
    kinds_[place] = std::find(loose_.begin(), loose_.end(), pattern) - loose_.begin();
    if (kinds_[place] == kMostLoosePatterns) return false;
    if (kinds_[place] == loose_.size()) loose_.push_back(pattern);
  }
  for (const Count& kind : counts_of(keys)) ranks_.push_back(kind.value ^ kTopBit);
  const int64_t* key = keys.data();
  for (uint32_t& kind : kinds_) {
    if (kind != kPending) continue;
    const uint64_t rank = *key++ ^ kTopBit;
    size_t at = 0;
    for (size_t left = ranks_.size(); left > 1; left -= left / 2) {  // without a branch
      at += ranks_[at + left / 2] <= rank ? left / 2 : 0;
    }
    kind = static_cast<uint32_t>(loose_.size() + at);
  }
  return true;
}

// Indices that skip the unused points keep a field smooth. Packed ones waste no bits on them.
bool PaletteChoice::try_grid(const GridFit& fit, uint64_t merged) {
  Places places = fit.places;
  for (uint64_t& place : places) place /= merged;
  const bool fits = loose_.size() + places.back() < index_limit(tile_.stretch.count);
  for (const bool packs : {false, true}) {
    if (!packs && !fits) continue;
    std::optional<Indexing> best;
    for (const LevelGrid& grid : fit.grids) {
      const auto width = static_cast<double>(merged);
      std::optional<Indexing> found =
          indexed(places, {grid.origin + (width - 1) / 2 * grid.step, width * grid.step}, packs);
      if (!found) return !indexings_.empty();
      if (!best || found->palette.bytes(type_) < best->palette.bytes(type_)) best = found;
    }
    if (best) indexings_.push_back(std::move(*best));
    const auto levels = static_cast<double>(indexings_.back().palette.shifts.size());
    if (levels > kFullGrid * static_cast<double>(places.back())) break;
  }
  return true;
}

PaletteChoice::Places PaletteChoice::greedy_places() const {
  Places places(ranks_.size());
  for (size_t first = 0, k = 1; k < ranks_.size(); ++k) {
    if (!serves(between(ranks_[first], ranks_[k]), ranks_[first], ranks_[k])) first = k;
    places[k] = places[k - 1] + (first == k ? 1 : 0);
  }
  return places;
}

std::optional<Indexing> PaletteChoice::indexed(const Places& places, LevelGrid grid,
                                               bool packs) const {
  Indexing made{{loose_, grid}, std::vector<uint32_t>(loose_.size()), loose_};
  std::iota(made.indices.begin(), made.indices.end(), 0);
  Palette& palette = made.palette;
  uint64_t rank = 0;
  for (size_t first = 0, end = 0; first < places.size(); first = end) {
    while (end < places.size() && places[end] == places[first]) ++end;
    const uint64_t low = ranks_[first];
    const uint64_t high = ranks_[end - 1];
    const uint64_t guess = grid.guess(type_, places[first], rank);
    rank = serves(guess, low, high) ? guess : between(low, high);
    if (!serves(rank, low, high)) return std::nullopt;
    const uint64_t level = packs ? palette.shifts.size() : places[first];
    made.indices.insert(made.indices.end(), end - first, loose_.size() + level);
    made.results.insert(made.results.end(), end - first, type_.of_rank(rank));
    palette.shifts.push_back(static_cast<int64_t>(rank - guess));
    if (packs && first > 0 && grid.step != 0)
      palette.gaps.push_back(static_cast<int64_t>(places[first] - places[first - 1]));
  }
  return made;
}

bool PaletteChoice::serves(uint64_t rank, uint64_t low, uint64_t high) const {
  const uint64_t result = type_.of_rank(rank);
  return is_within(tile_.rest.ends, rank) && !is_among(tile_.missing, rank) &&
         bound_.allows(type_.of_rank(low), result) && bound_.allows(type_.of_rank(high), result);
}

uint64_t PaletteChoice::between(uint64_t low, uint64_t high) const {
  if (low == high || type_.kind() != NumberType::Kind::floating) return low + (high - low) / 2;
  return type_.rank(type_.nearest((type_.value_of_rank(low) + type_.value_of_rank(high)) / 2));
}

std::vector<uint32_t> PaletteChoice::indices(const Indexing& indexing) const {
  std::vector<uint32_t> all(kinds_.size());
  for (size_t k = 0; k < all.size(); ++k) all[k] = indexing.indices[kinds_[k]];
  return all;
}

std::vector<uint8_t> PaletteChoice::results(const Indexing& indexing) const {
  std::vector<uint8_t> all(kinds_.size() * type_.bytes());
  for (size_t k = 0; k < kinds_.size(); ++k)
    type_.store(all.data(), k, indexing.results[kinds_[k]]);
  return all;
}

}  // namespace ldgmrd::sources
