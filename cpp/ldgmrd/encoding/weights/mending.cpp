// The price of a check is what it costs to have it flipped: its own weight, or else the prices of
// the other checks of a code bit that flips it back. Prices are settled from the lowest up, as in
// Dijkstra's algorithm, and that order is triangular: no bit touches a check that is settled after
// its own. So back-substitution moves each error along the cheapest tree of code bits.
#include "ldgmrd/encoding/weights/mending.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/elimination/peeling.h"
#include "ldgmrd/graph/pacer.h"

namespace ldgmrd {
namespace {

constexpr uint32_t kNoBit = UINT32_MAX;

using Offer = std::pair<double, uint32_t>;  // a price, and its check

// The lowest first. Most are known at the start, and one sort of those is quicker than a heap.
class Offers {
 public:
  explicit Offers(std::vector<Offer> known) : known_(std::move(known)) {
    std::sort(known_.begin(), known_.end(), std::greater<>());
  }

  bool empty() const { return known_.empty() && later_.empty(); }
  void push(double price, uint32_t check) { later_.emplace(price, check); }

  Offer pop() {
    const bool known = later_.empty() || (!known_.empty() && known_.back() < later_.top());
    const Offer best = known ? known_.back() : later_.top();
    known ? known_.pop_back() : later_.pop();
    return best;
  }

 private:
  std::vector<Offer> known_;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> later_;
};

// The checks that a code bit mends more cheaply than `prices` has it, in the order of settling.
// It stops once every faulty check is settled.
std::vector<Pivot> cheapest_pivots(const Graph& graph, std::vector<double> prices,
                                   const std::vector<uint8_t>& faulty, const Progress& progress) {
  struct Unsettled {
    uint32_t count = 0;
    uint32_t sum = 0;  // the XOR of the checks' indices, which names the last one
    double price = 0;  // of the bit's other checks
  };
  Pacer pacer(progress);
  std::vector<Unsettled> unsettled(graph.code_bits());
  std::vector<Offer> own;
  for (uint32_t check = 0; check < graph.source_bits(); ++check) {
    graph.for_each_bit(check, [&](uint32_t bit) {
      ++unsettled[bit].count;
      unsettled[bit].sum ^= check;
    });
    if (std::isfinite(prices[check])) own.emplace_back(prices[check], check);
    pacer.after(graph, check);
  }
  Offers offers(std::move(own));
  std::vector<uint32_t> menders(graph.source_bits(), kNoBit);
  const auto offer = [&](uint32_t bit) {
    const auto& [count, check, sum] = unsettled[bit];
    // A gain is not passed on, as two branches of a tree could both count it.
    const double price = std::clamp(sum, 0.0, kLargestFactor * kLargestFactor);
    if (count != 1 || price >= prices[check]) return;
    prices[check] = price;
    menders[check] = bit;
    offers.push(price, check);
  };
  for (uint32_t bit = 0; bit < graph.code_bits(); ++bit) offer(bit);

  std::vector<Pivot> pivots;
  auto faults = std::count(faulty.begin(), faulty.end(), 1);
  while (faults > 0 && !offers.empty()) {
    const Offer best = offers.pop();
    const uint32_t check = best.second;
    if (best.first != prices[check]) continue;
    if (menders[check] != kNoBit) pivots.push_back({check, menders[check]});
    faults -= faulty[check];
    graph.for_each_bit(check, [&](uint32_t bit) {
      --unsettled[bit].count;
      unsettled[bit].sum ^= check;
      unsettled[bit].price += best.first;
      offer(bit);
    });
    pacer.after(graph, check);
  }
  return pivots;
}

}  // namespace

void mend(const Graph& graph, const Block& block, double heavy, std::vector<uint8_t>& bits,
          const Progress& progress) {
  const uint32_t checks = graph.source_bits();
  const std::vector<uint8_t> before = errors_of(graph, bits.data(), block.source, progress);
  std::vector<uint8_t> faulty(checks);
  for (uint32_t a = 0; a < checks; ++a) faulty[a] = block.weights[a] >= heavy ? before[a] : 0;
  if (std::find(faulty.begin(), faulty.end(), 1) == faulty.end()) return;

  // To flip a light check that is wrong is a gain.
  std::vector<double> prices(block.weights, block.weights + checks);
  for (uint32_t a = 0; a < checks; ++a) {
    if (before[a] != faulty[a]) prices[a] = -prices[a];
  }
  const std::vector<Pivot> pivots = cheapest_pivots(graph, std::move(prices), faulty, progress);

  Pacer pacer(progress);
  std::vector<uint8_t> change(graph.code_bits());
  for (auto pivot = pivots.rbegin(); pivot != pivots.rend(); ++pivot) {
    change[pivot->bit] = faulty[pivot->check] ^ decode_at(graph, change.data(), pivot->check);
    pacer.after(graph, pivot->check);
  }
  for (size_t bit = 0; bit < bits.size(); ++bit) change[bit] ^= bits[bit];

  // Prices ignore that trees may meet, so the outcome is checked.
  const std::vector<uint8_t> after = errors_of(graph, change.data(), block.source, progress);
  double saved = 0;
  for (uint32_t a = 0; a < checks; ++a) {
    if (before[a] != after[a]) saved += before[a] != 0 ? block.weights[a] : -block.weights[a];
  }
  if (saved > 0) bits = std::move(change);
}

}  // namespace ldgmrd
