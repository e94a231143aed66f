#include "ldgmrd/sources/values/sorted_values.h"

#include <array>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/entropy/counts.h"
#include "ldgmrd/sources/values/value_kernels.h"

namespace ldgmrd::sources {
namespace {

constexpr size_t kLeastToSummarize = 8192;
constexpr size_t kValuesPerBucket = 32;
constexpr size_t kMostBuckets = 4096;
constexpr size_t kLeastFullBuckets = 50;  // that it would take to hold all values
constexpr size_t kSummaryStride = 8;
constexpr size_t kRepeatProbes = 1024;

// Values that repeat are few, or lie on a grid, and a histogram would hide that.
bool probes_repeat(const std::vector<double>& values) {
  std::vector<double> probes;
  Random random(0);  // Even strides could miss every repeat of a periodic array.
  const auto stride = static_cast<uint32_t>(values.size() / kRepeatProbes);
  for (size_t k = 0; k < kRepeatProbes; ++k) {
    const double value = values[k * values.size() / kRepeatProbes + random.below(stride)];
    if (is_ordinary(value)) probes.push_back(value);
  }
  radix_sort(probes);
  const auto distinct = std::unique(probes.begin(), probes.end()) - probes.begin();
  return static_cast<size_t>(distinct) + 1 < probes.size() || probes.size() < kRepeatProbes / 4;
}

// With an empty bucket at either end.
std::vector<uint32_t> histogram_of(const std::vector<double>& values, const CellGrid& grid) {
  const auto buckets = static_cast<uint32_t>(grid.parts);
  std::vector<uint32_t> counts(buckets + 2);
  std::array<int32_t, 2048> cells{};
  for (size_t first = 0; first < values.size(); first += cells.size()) {
    const size_t count = std::min(cells.size(), values.size() - first);
    LDGMRD_KERNEL(find_cells)(&values[first], count, grid, cells.data());
    for (size_t k = 0; k < count; ++k) {
      ++counts[1 + std::min(static_cast<uint32_t>(cells[k]), buckets)];
    }
  }
  counts.back() = 0;
  return counts;
}

// Whether the density changes little within a bucket.
bool is_smooth(const std::vector<uint32_t>& counts, size_t total) {
  for (size_t k = 1; k + 1 < counts.size(); ++k) {
    const double beside = std::max(counts[k - 1], counts[k + 1]);
    if (counts[k] > std::min(beside + 6 * std::sqrt(beside) + 12,
                             static_cast<double>(total) / kLeastFullBuckets)) {
      return false;
    }
  }
  return true;
}

// Quantiles from a histogram, or none if that would not do the values justice.
std::vector<double> smooth_quantiles(const std::vector<double>& values, const Extremes& ends) {
  const double range = ends.most - ends.least;
  if (ends.count < kLeastToSummarize || range < 0x1p-1000 || probes_repeat(values)) return {};
  const auto buckets = static_cast<double>(std::min(kMostBuckets, ends.count / kValuesPerBucket));
  const double width = range * (1 + 0x1p-20) / buckets;
  const std::vector<uint32_t> counts =
      histogram_of(values, {ends.least, 1 / (width * buckets), buckets});
  if (!is_smooth(counts, ends.count)) return {};

  std::vector<double> quantiles(ends.count / kSummaryStride, ends.most);
  const double apart = static_cast<double>(ends.count) / static_cast<double>(quantiles.size());
  double rank = apart / 2;  // of the next one, within its bucket
  size_t done = 0;
  for (size_t k = 1; k < counts.size(); rank -= counts[k++]) {
    while (rank < counts[k] && done + 1 < quantiles.size()) {
      const double place = static_cast<double>(k - 1) + rank / counts[k];
      quantiles[done++] = std::min(ends.least + place * width, ends.most);
      rank += apart;
    }
  }
  quantiles.front() = ends.least;
  return quantiles;
}

}  // namespace

SortedValues::SortedValues(const std::vector<double>& unsorted) {
  const Extremes ends =
      LDGMRD_KERNEL(find_extremes)(unsorted.data(), unsorted.size(), kLargestOrdinary);
  count = ends.count;
  values = smooth_quantiles(unsorted, ends);
  if (!values.empty()) return;
  values.reserve(count);
  std::copy_if(unsorted.begin(), unsorted.end(), std::back_inserter(values),
               [](double value) { return is_ordinary(value); });
  radix_sort(values);
}

void SortedValues::thin(size_t weight) {
  const size_t kept = std::min(values.size(), (count + weight - 1) / weight);
  std::vector<double> fewer(kept);
  for (size_t k = 0; k < kept; ++k) fewer[k] = values[(2 * k + 1) * values.size() / (2 * kept)];
  values.swap(fewer);
}

}  // namespace ldgmrd::sources
