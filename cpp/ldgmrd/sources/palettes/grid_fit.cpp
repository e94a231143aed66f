#include "ldgmrd/sources/palettes/grid_fit.h"

#include <algorithm>
#include <cmath>

namespace ldgmrd::sources {
namespace {

constexpr size_t kLeastRepeatedKinds = 2;  // One is a frequent value.
constexpr double kLeastSpacingInGrains = 1.9;
constexpr size_t kGapsForEachSingleStep = 32;
constexpr double kLongestGrid = 0x1p40;  // in steps
constexpr double kFarthestOffGrid = 0.3;

double kth_least(std::vector<double>& items, size_t k) {
  std::nth_element(items.begin(), items.begin() + static_cast<ptrdiff_t>(k), items.end());
  return items[k];
}

// The mean of the shortest gaps, which rounding to the type has made unequal. 0 if there is none.
double rough_step(const std::vector<double>& values) {
  std::vector<double> gaps;
  for (size_t k = 1; k < values.size(); ++k) {
    if (values[k] > values[k - 1]) gaps.push_back(values[k] - values[k - 1]);
  }
  if (gaps.empty()) return 0;
  const double longest = 1.5 * kth_least(gaps, gaps.size() / kGapsForEachSingleStep);
  double sum = 0;
  double count = 0;
  for (size_t k = 1; k < values.size(); ++k) {
    const double gap = values[k] - values[k - 1];
    sum += gap <= longest ? gap : 0;
    count += gap > 0 && gap <= longest ? 1 : 0;
  }
  return sum / count;
}

// Fits what `near` misses, in its steps, which keeps the sums small.
LevelGrid least_squares(const std::vector<double>& values, const std::vector<uint64_t>& places,
                        const LevelGrid& near) {
  const auto count = static_cast<double>(values.size());
  double middle = 0;
  for (const uint64_t place : places) middle += static_cast<double>(place) / count;
  double misses = 0;
  double squares = 0;
  double products = 0;
  for (size_t k = 0; k < values.size(); ++k) {
    const auto place = static_cast<double>(places[k]);
    const double miss = (values[k] - (near.origin + place * near.step)) / near.step;
    misses += miss;
    squares += (place - middle) * (place - middle);
    products += (place - middle) * miss;
  }
  const double slope = products / squares;
  return {near.origin + (misses / count - slope * middle) * near.step,
          near.step + slope * near.step};
}

}  // namespace

// Neighbours are in a sample about twice as often as repeats are.
double spacing_of(const MarkedTile& tile) {
  const std::vector<uint64_t>& sample = tile.sample;
  const NumberType& type = tile.stretch.type;
  size_t repeated = 0;
  for (size_t k = 1; k < sample.size(); ++k) {
    repeated += sample[k] == sample[k - 1] && (k == 1 || sample[k] != sample[k - 2]) ? 1 : 0;
  }
  if (repeated < kLeastRepeatedKinds) return 0;
  std::vector<double> gaps;
  for (size_t k = 1; k < sample.size(); ++k) {
    if (sample[k] != sample[k - 1])
      gaps.push_back(type.value_of_rank(sample[k]) - type.value_of_rank(sample[k - 1]));
  }
  const double spacing = kth_least(gaps, (repeated - 1) / 2);
  return spacing >= kLeastSpacingInGrains * tile.usual_grain() ? spacing : 0;
}

GridFit fit_grid(const std::vector<double>& values) {
  double step = rough_step(values);
  const double range = values.back() - values.front();
  if (!(range < kLongestGrid * step)) return {};
  // Long gaps are miscounted until the step is precise, and the middle half has few of them.
  const size_t first = values.size() / 4;
  const size_t last = values.size() - 1 - first;
  double steps = 0;
  for (size_t k = first; k < last; ++k) steps += std::round((values[k + 1] - values[k]) / step);
  if (steps > 0) step = (values[last] - values[first]) / steps;

  GridFit fit;
  const double lowest = std::round((values.front() - values[first]) / step);
  for (const double value : values) {
    const double place = (value - values[first]) / step;
    if (!(std::abs(place - std::round(place)) < kFarthestOffGrid)) return {};
    fit.places.push_back(static_cast<uint64_t>(std::round(place) - lowest));
  }
  const LevelGrid through_ends{values.front(), range / static_cast<double>(fit.places.back())};
  fit.grids = {through_ends, least_squares(values, fit.places, through_ends)};
  return fit;
}

}  // namespace ldgmrd::sources
