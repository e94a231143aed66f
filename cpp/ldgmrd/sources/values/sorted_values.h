// The values of a block in rising order, from which its codebooks are fitted.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ldgmrd::sources {

// Sums and differences of smaller values cannot overflow. Larger ones are always kept exactly.
constexpr double kLargestOrdinary = 0x1p990;
inline bool is_ordinary(double value) { return std::abs(value) < kLargestOrdinary; }

struct Sample {
  const double* first;
  const double* last;
  double weight;  // how many values each stands for

  const double* begin() const { return first; }
  const double* end() const { return last; }
  bool empty() const { return first == last; }
  size_t size() const { return static_cast<size_t>(last - first); }
  double count() const { return weight * static_cast<double>(size()); }

  // The next three need a value. `share` is from 0 to 1.
  double quantile(double share) const {
    return first[std::lround(share * static_cast<double>(size() - 1))];
  }
  double range() const { return last[-1] - first[0]; }
  double largest_size() const { return std::max(-first[0], last[-1]); }

  Sample below(double bound) const { return {first, std::lower_bound(first, last, bound), weight}; }
  Sample above(double bound) const { return {std::upper_bound(first, last, bound), last, weight}; }
  // Both ends included.
  Sample within(double low, double high) const {
    return {below(low).last, above(high).first, weight};
  }
};

// Owns a sample.
struct SortedValues {
  std::vector<double> values;
  size_t count = 0;  // that they stand for

  // Takes the ordinary ones. Many values of a smooth density are not sorted, which is slow, but
  // summarized by their extremes and by quantiles of their histogram.
  explicit SortedValues(const std::vector<double>& unsorted = {});

  bool whole() const { return values.size() == count; }
  Sample sample() const {
    return {values.data(), values.data() + values.size(),
            whole() ? 1 : static_cast<double>(count) / static_cast<double>(values.size())};
  }
  // Keeps one for about every `weight` that they stand for.
  void thin(size_t weight);
};

}  // namespace ldgmrd::sources
