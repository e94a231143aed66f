#include "ldgmrd/syndromes/embedding/odds.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "ldgmrd/base/biased_coin.h"
#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/water_level.h"
#include "ldgmrd/syndromes/embedding/layout.h"

namespace ldgmrd::embedding {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
// Prices and weights are kept within these, so that no product or sum overflows.
constexpr double kPriceRange = 1e280;
constexpr double kWeightRange = 1e25;

struct Coin {
  double entropy;  // in bits
  double chance;   // of the rarer side
};

// Interpolates a table, since the search for λ asks many times for each element.
class CoinTable {
 public:
  CoinTable() {
    for (size_t k = 0; k < kLongest * kSteps; ++k) {
      const BiasedCoin coin(static_cast<double>(k) / kSteps);
      coins_[k] = {coin.entropy / kLn2, coin.chance};
    }
  }

  Coin operator()(double odds) const {
    const double at = std::min<double>(std::abs(odds), kLongest) * kSteps;
    const auto knot = static_cast<int>(at);
    const Coin& low = coins_[knot];
    const Coin& high = coins_[knot + 1];
    return {low.entropy + (at - knot) * (high.entropy - low.entropy),
            low.chance + (at - knot) * (high.chance - low.chance)};
  }

  static constexpr size_t kLongest = 28;  // Beyond, no cover has enough elements for one change.

 private:
  static constexpr size_t kSteps = 32;
  std::array<Coin, kLongest * kSteps + 2> coins_{};
};

const CoinTable& coin_table() {
  static const CoinTable table;
  return table;
}

// The smallest and largest of the numbers that are positive and finite, or 1 and 1.
struct Extent {
  void include(double value) {
    if (!(value > 0 && value < kNever)) return;
    smallest = largest == 0 ? value : std::min(smallest, value);
    largest = std::max(largest, value);
  }

  // The factor on those numbers at which entropy(factor), a falling function, meets the target.
  template <class Entropy>
  double level(double target, double guess, const Entropy& entropy) const {
    constexpr double kPrecision = 5e-4;
    constexpr int kSecantSteps = 12;
    const LevelSearch search{portable::log(1e-3 / std::max(largest, smallest)),
                             portable::log(CoinTable::kLongest / smallest), portable::log(guess),
                             kPrecision, kSecantSteps};
    return portable::exp(find_water_level(
        search, [&](double at) { return portable::log(entropy(portable::exp(at)) / target); }));
  }

  double smallest = 1;
  double largest = 0;
};

// A changed element either takes its cheaper direction, or carries a bit in it at the mean cost.
struct Choice {
  Choice(const Price& price, double level, const CoinTable& table) {
    const double fixed = level * price.least;
    const double turning = level * price.mean - kLn2;
    odds = std::min(fixed, turning);
    const Coin coin = table(odds);
    turns = turning < fixed ? (odds < 0 ? 1 - coin.chance : coin.chance) : 0;
    entropy = coin.entropy + turns;
  }

  double odds;
  double turns;
  double entropy;
};

float as_weight(double odds, bool possible) {
  return static_cast<float>(possible ? std::clamp(odds, 1 / kWeightRange, kWeightRange) : kNever);
}

}  // namespace

PricedCover::PricedCover(size_t count, const ChangeCosts& costs, uint64_t seed,
                         const Progress& progress) {
  require(costs.wet > 0, "wet must be positive, got ", costs.wet);
  Extent extent;
  for (size_t i = 0; i < count; ++i) {
    for (const double cost : {costs.up[i], costs.down[i]}) {
      require(cost >= 0, "a cost of element ", i, " is ", cost,
              ", but none may be negative or NaN");
      if (cost < costs.wet) extent.include(cost);
    }
    progress.poll_at(i);
  }
  // Free changes get a price far below any other, so that no more are made than are needed.
  const double floor = std::clamp(extent.smallest / 64, 1 / kPriceRange, kPriceRange);
  const auto price = [&](double cost) {
    return cost < costs.wet ? std::clamp(cost, floor, kPriceRange) : kNever;
  };

  places.resize(count);
  std::iota(places.begin(), places.end(), 0);
  scatter(places, seed, progress);
  prices.reserve(count);
  steps.reserve(count);
  for (const uint32_t place : places) {
    const double up = price(costs.up[place]);
    const double down = price(costs.down[place]);
    const bool rises = up != down ? up < down : (draw_at(seed, place) & 1) != 0;
    prices.push_back({std::min(up, down), (up + down) / 2});
    steps.push_back(static_cast<int8_t>(rises ? 1 : -1));
    progress.poll_at(steps.size());
  }
}

ParityOdds::ParityOdds(const std::vector<Price>& prices, double payload, const Progress& progress) {
  const CoinTable& table = coin_table();
  Extent extent;
  for (const Price& price : prices) extent.include(price.least);
  const double level = extent.level(
      payload, 1 / (std::sqrt(extent.smallest) * std::sqrt(extent.largest)), [&](double trial) {
        double total = 0;
        for (size_t i = 0; i < prices.size(); ++i) {
          total += Choice(prices[i], trial, table).entropy;
          progress.poll_at(i);
        }
        return total;
      });
  weights.reserve(prices.size());
  favoured.reserve(prices.size());
  turning.reserve(prices.size());
  for (const Price& price : prices) {
    const Choice choice(price, level, table);
    weights.push_back(as_weight(std::abs(choice.odds), price.least < kNever));
    favoured.push_back(choice.odds < 0 ? 1 : 0);
    turning.push_back(as_weight(level * (price.mean - price.least), price.mean < kNever));
    turns += choice.turns;
    progress.poll_at(weights.size());
  }
}

Coins::Coins(const WeightCensus& census, double entropy) {
  const CoinTable& table = coin_table();
  Extent extent;
  for (const auto& bin : census.bins) extent.include(bin.weight);
  factor = extent.level(entropy, 1, [&](double trial) {
    double total = 0;
    for (const auto& bin : census.bins) total += bin.count * table(trial * bin.weight).entropy;
    return total;
  });
  for (const auto& bin : census.bins) {
    const double expected = bin.count * table(factor * bin.weight).chance;
    changes += expected;
    weight += expected * bin.weight;
  }
}

}  // namespace ldgmrd::embedding
