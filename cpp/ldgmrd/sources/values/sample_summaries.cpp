#include "ldgmrd/sources/values/sample_summaries.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/entropy/bell.h"

namespace ldgmrd::sources {

std::pair<double, double> densest(const Sample& sample) {
  constexpr int kQuantiles = 64;
  std::pair<double, double> best{sample.quantile(0.5), HUGE_VAL};
  for (int k = 0; k + 4 <= kQuantiles; ++k) {
    const auto at = [&](int step) {
      return sample.quantile(static_cast<double>(k + step) / kQuantiles);
    };
    if (at(4) - at(0) < best.second) best = {at(2), at(4) - at(0)};
  }
  return best;
}

// Each stretch becomes the two points of its Gauss quadrature. Its mean alone would hide a variance
// that costs up to 0.003 bit a value.
std::vector<Bin> bins_of(const Sample& core, const Codebooks& books) {
  constexpr double kStretch = 0.55;
  constexpr double kLeastVariance = 1e-6;
  const double inverse = 1 / books.unit;
  std::vector<Bin> bins;
  for (const double *at = core.first, *end = at; at != core.last; at = end) {
    end = std::upper_bound(at, core.last, *at + kStretch * books.unit);
    const auto size = static_cast<double>(end - at);
    double mean = 0;
    double second = 0;
    double third = 0;
    for (const double* value = at; value != end; ++value) {
      const double away = (*value - *at) * inverse;
      mean += away;
      second += away * away;
      third += away * away * away;
    }
    mean /= size;
    const double variance = second / size - mean * mean;
    const double middle = books.place(*at) + mean;
    if (variance < kLeastVariance) {
      bins.push_back({middle, size * core.weight});
      continue;
    }
    const double lean = (third / size - mean * (3 * variance + mean * mean)) / (2 * variance);
    const double half = std::sqrt(variance + lean * lean);
    for (const double side : {-1, 1}) {
      bins.push_back(
          {middle + lean + side * half, size * core.weight * (1 - side * lean / half) / 2});
    }
  }
  return bins;
}

double index_bits(const double* first, const double* last, double weight, const Codebooks& books) {
  constexpr ptrdiff_t kEvenRun = 256;
  const ptrdiff_t size = last - first;
  const double* middle = first + size / 2;
  const double steps = (*last - *first) / books.lattice.step;
  const double left = *middle - *first;
  const double right = *last - *middle;
  const bool uneven = static_cast<double>(size) * weight > kEvenRun ||
                      std::max(left, right) > 6 * std::min(left, right);
  if (size > 1 && steps > 2 * books.lattice.labels() && uneven) {
    return index_bits(first, middle, weight, books) + index_bits(middle, last, weight, books);
  }
  const double count = static_cast<double>(size) * weight;
  const double spacing_bias = 0.5 / kLn2;  // The logarithm of a sum of spacings falls this short.
  return surprise_bits(count, books.count * std::max<double>(steps, books.lattice.labels())) +
         spacing_bias;
}

double bits_under_bell(const Sample& sample, const Codebooks& books) {
  // A grid much finer than the spread would only take longer.
  constexpr double kMostCells = 512;
  const double cell = std::max(books.unit, sample.range() / kMostCells);
  std::vector<Count> counts;
  for (const double *at = sample.first, *end = at; at != sample.last; at = end) {
    const double index = std::floor((*at - *sample.first) / cell);
    end = std::upper_bound(at + 1, sample.last, *sample.first + (index + 1) * cell);
    if (counts.empty() || counts.back().value != static_cast<int64_t>(index)) {
      counts.push_back({static_cast<int64_t>(index), 0});
    }
    counts.back().count += static_cast<double>(end - at) * sample.weight;
  }
  const std::optional<FittedBell> fitted = fit_bell(counts, 0);
  // Cells that hide the shape of the density would flatter the bell.
  if (!fitted || fitted->bell.scale < Bell::kSmoothScale) return HUGE_VAL;
  return fitted->data_bits + fitted->bell.bits() + kFlushBits +
         sample.count() * portable::log(cell / books.unit) / kLn2;
}

}  // namespace ldgmrd::sources
