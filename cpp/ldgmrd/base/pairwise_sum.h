#pragma once

#include <cstddef>

namespace ldgmrd {

// term(first) + ... + term(first + count − 1), by halves, so that the error grows only as the
// logarithm of the count. The order is NumPy's, and code bits depend on it.
template <class Term>
double pairwise_sum(size_t first, size_t count, const Term& term) {
  constexpr size_t kWays = 8;
  if (count > 16 * kWays) {
    const size_t half = count / 2 / kWays * kWays;
    return pairwise_sum(first, half, term) + pairwise_sum(first + half, count - half, term);
  }
  double sums[kWays] = {};
  size_t done = 0;
  for (; done + kWays <= count; done += kWays) {
    for (size_t k = 0; k < kWays; ++k) sums[k] += term(first + done + k);
  }
  double total =
      ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
  for (; done < count; ++done) total += term(first + done);
  return total;
}

}  // namespace ldgmrd
