#include "ldgmrd/sources/entropy/counts.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kDigitBits = 12;
constexpr size_t kDigits = size_t{1} << kDigitBits;
constexpr size_t kFewToSort = 256;
constexpr uint64_t kSignBit = uint64_t{1} << 63;

// Counts the values in a hash table, and gives up at once if they are not few.
template <class T, class Key>
bool sorted_by_counting(std::vector<T>& values, const Key& key) {
  constexpr uint32_t kTableBits = 11;
  std::array<std::pair<T, uint32_t>, size_t{1} << kTableBits> table{};
  size_t distinct = 0;
  for (const T value : values) {
    size_t at = scramble(key(value)) >> (64 - kTableBits);
    while (key(table[at].first) != key(value) && table[at].second > 0) at = (at + 1) % table.size();
    if (table[at].second++ > 0) continue;
    if (++distinct > kFewToSort) return false;
    table[at].first = value;
  }
  const auto end =
      std::remove_if(table.begin(), table.end(), [](const auto& run) { return run.second == 0; });
  std::sort(table.begin(), end,
            [&](const auto& a, const auto& b) { return key(a.first) < key(b.first); });
  auto out = values.begin();
  for (auto run = table.begin(); run != end; ++run) out = std::fill_n(out, run->second, run->first);
  return true;
}

// By the bits in which the keys differ, so that a float32 takes half the passes of a float64.
template <class T, class Key>
void sort_by_key(std::vector<T>& values, uint64_t differing, const Key& key) {
  if (values.size() <= kFewToSort) {
    std::sort(values.begin(), values.end(), [&](T a, T b) { return key(a) < key(b); });
    return;
  }
  if (sorted_by_counting(values, key)) return;
  std::vector<T> other(values.size());
  while (differing != 0) {
    const int shift = __builtin_ctzll(differing);
    differing &= ~(uint64_t{kDigits - 1} << shift);
    std::array<uint32_t, kDigits> starts{};
    for (const T value : values) ++starts[(key(value) >> shift) % kDigits];
    uint32_t total = 0;
    for (uint32_t& start : starts) total += std::exchange(start, total);
    for (const T value : values) other[starts[(key(value) >> shift) % kDigits]++] = value;
    values.swap(other);
  }
}

template <class T>
uint64_t pattern_of(T value) {
  uint64_t pattern = 0;
  std::memcpy(&pattern, &value, sizeof pattern);
  return pattern;
}

template <class T>
uint64_t differing_bits(const std::vector<T>& values) {
  uint64_t differing = 0;
  for (const T value : values) differing |= pattern_of(value) ^ pattern_of(values[0]);
  return differing;
}

}  // namespace

void radix_sort(std::vector<int64_t>& values) {
  sort_by_key(values, differing_bits(values), [](int64_t v) { return pattern_of(v) ^ kSignBit; });
}

void radix_sort(std::vector<double>& values) {
  // Their patterns put the negative ones last, and in falling order.
  sort_by_key(values, differing_bits(values), [](double v) { return pattern_of(v); });
  const auto negative = std::partition_point(values.begin(), values.end(),
                                             [](double v) { return pattern_of(v) < kSignBit; });
  std::reverse(values.begin(), negative);
  std::reverse(values.begin(), values.end());
}

std::vector<Count> counts_of(const std::vector<int64_t>& values) {
  std::vector<Count> counts;
  if (values.empty()) return counts;
  int64_t least = values[0];
  int64_t most = values[0];
  for (const int64_t value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (const uint64_t span = pattern_of(most) - pattern_of(least); span < values.size()) {
    std::vector<uint32_t> seen(span + 1);
    for (const int64_t value : values) ++seen[value - least];
    for (uint32_t k = 0; k <= span; ++k) {
      if (seen[k] != 0) counts.push_back({least + k, static_cast<double>(seen[k])});
    }
    return counts;
  }
  std::vector<int64_t> sorted = values;
  radix_sort(sorted);
  for (const int64_t value : sorted) {
    if (counts.empty() || counts.back().value != value) counts.push_back({value, 0});
    ++counts.back().count;
  }
  return counts;
}

double surprise_bits(double count, double total) {
  return count > 1e-100 ? count * portable::log(total / count) / kLn2 : 0;
}

double entropy_bits(double some, double others) {
  return surprise_bits(some, some + others) + surprise_bits(others, some + others);
}

}  // namespace ldgmrd::sources
