#include "ldgmrd/sources/fields/memory_probe.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/entropy/counts.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr uint64_t kMostProbes = 2048;
constexpr uint64_t kValuesForEachProbe = 16;  // so that short noise hardly pays for the look
constexpr uint64_t kLeastProbes = 256;
constexpr double kDeviationsOfChance = 4;
constexpr double kLeastProbedSaving = 0.015;  // bits a value
constexpr double kClosestLikeness = 0.9999;
constexpr int kMarkersAtEachEnd = 2;
// The second finds a tone at a quarter of the sampling rate, to which the first is blind.
constexpr uint64_t kProbedLags[] = {1, 2};

struct Pair {
  double first;
  double second;
};

// Pairs of the commonest value say where that lies, which is the marks' business.
void drop_commonest(std::vector<Pair>& pairs) {
  std::vector<double> equal;
  for (const Pair& pair : pairs) {
    if (pair.first == pair.second) equal.push_back(pair.first);
  }
  if (equal.size() < pairs.size() / 8 + 1) return;
  const auto middle = equal.begin() + static_cast<ptrdiff_t>(equal.size() / 2);
  std::nth_element(equal.begin(), middle, equal.end());
  const double common = *middle;
  if (2 * static_cast<size_t>(std::count(equal.begin(), equal.end(), common)) <= equal.size())
    return;
  const auto holds = [&](const Pair& pair) {
    return pair.first == common || pair.second == common;
  };
  pairs.erase(std::remove_if(pairs.begin(), pairs.end(), holds), pairs.end());
}

// Of the values, once they are held between their 5th and 95th percentiles.
double robust_correlation(const std::vector<Pair>& pairs) {
  std::vector<double> firsts(pairs.size());
  std::transform(pairs.begin(), pairs.end(), firsts.begin(), [](Pair pair) { return pair.first; });
  const auto tail = static_cast<ptrdiff_t>(pairs.size() / 20);
  std::nth_element(firsts.begin(), firsts.begin() + tail, firsts.end());
  const double low = firsts[tail];
  std::nth_element(firsts.begin() + tail, firsts.end() - 1 - tail, firsts.end());
  const double high = firsts.end()[-1 - tail];
  if (!(high > low)) return 0;
  double sum = 0;
  double squares = 0;
  double products = 0;
  for (const Pair& pair : pairs) {
    const double a = (std::clamp(pair.first, low, high) - low) / (high - low);
    const double b = (std::clamp(pair.second, low, high) - low) / (high - low);
    sum += (a + b) / 2;
    squares += (a * a + b * b) / 2;
    products += a * b;
  }
  const double centred = sum * sum / static_cast<double>(pairs.size());
  return squares > centred ? (products - centred) / (squares - centred) : 0;
}

// Drops the pairs with the least or greatest value, if so many have it that it may mark gaps.
bool drop_frequent_ends(std::vector<Pair>& pairs) {
  const size_t before = pairs.size();
  for (const double sign : {-1, 1}) {
    const auto outer = [&](Pair pair) { return std::max(sign * pair.first, sign * pair.second); };
    double end = -HUGE_VAL;
    for (const Pair pair : pairs) end = std::max(end, outer(pair));
    const auto holds = [&](Pair pair) { return outer(pair) == end; };
    if (static_cast<size_t>(std::count_if(pairs.begin(), pairs.end(), holds)) > before / 32 + 1) {
      pairs.erase(std::remove_if(pairs.begin(), pairs.end(), holds), pairs.end());
    }
  }
  return pairs.size() < before;
}

double saving_of(const std::vector<Pair>& pairs) {
  if (pairs.empty()) return 0;
  const double likeness = std::min(std::abs(robust_correlation(pairs)), kClosestLikeness);
  if (likeness * std::sqrt(static_cast<double>(pairs.size())) < kDeviationsOfChance) return 0;
  const double saved = -portable::log(1 - likeness * likeness) / (2 * kLn2);
  return saved < kLeastProbedSaving ? 0 : saved;
}

}  // namespace

std::vector<double> bits_saved_by_axis(const NumberType& type, const uint8_t* data,
                                       const uint8_t* masked, const std::vector<uint64_t>& shape) {
  const FloatMode mode(FloatMode::Denormals::keep);
  uint64_t count = 1;
  for (const uint64_t side : shape) count *= side;
  std::vector<double> saved(shape.size());
  if (count == 0) return saved;
  const uint64_t probes =
      std::min(count, std::clamp(count / kValuesForEachProbe, kLeastProbes, kMostProbes));
  const auto value_at = [&](uint64_t place) {
    return masked != nullptr && masked[place] != 0 ? NAN : type.value(type.load(data, place));
  };
  std::vector<Pair> pairs;
  uint64_t stride = 1;
  for (size_t axis = shape.size(); axis-- > 0; stride *= shape[axis]) {
    for (const uint64_t lag : kProbedLags) {
      if (shape[axis] <= lag || saved[axis] > 0) break;
      Random random(lag);
      pairs.clear();
      for (uint64_t k = 0; k < probes; ++k) {
        const uint64_t place = k * (count / probes) + random.next() % (count / probes);
        if (place / stride % shape[axis] + lag >= shape[axis]) continue;
        const Pair pair{value_at(place), value_at(place + lag * stride)};
        if (std::abs(pair.first) + std::abs(pair.second) < 0x1p1000) pairs.push_back(pair);
      }
      drop_commonest(pairs);
      saved[axis] = saving_of(pairs);
      for (int round = 0; round < kMarkersAtEachEnd && drop_frequent_ends(pairs); ++round) {
        saved[axis] = std::max(saved[axis], saving_of(pairs));
      }
    }
  }
  return saved;
}

}  // namespace ldgmrd::sources::fields
