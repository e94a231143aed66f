// The values of a block in rising order, from which its codebooks are fitted.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ldgmrd::sources {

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
  double weight = 1;

  Sample sample() const { return {values.data(), values.data() + values.size(), weight}; }

  // Keeps the middle one of every `stride` or so.
  void thin(size_t stride) {
    const size_t kept = (values.size() + stride - 1) / stride;
    std::vector<double> fewer(kept);
    for (size_t k = 0; k < kept; ++k) fewer[k] = values[(2 * k + 1) * values.size() / (2 * kept)];
    if (kept > 0) weight *= static_cast<double>(values.size()) / static_cast<double>(kept);
    values.swap(fewer);
  }
};

}  // namespace ldgmrd::sources
