#include "ldgmrd/encoding/elimination/basis_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "ldgmrd/encoding/exhaustive.h"
#include "ldgmrd/encoding/soft/costs.h"
#include "ldgmrd/encoding/soft/soft.h"
#include "ldgmrd/graph/pacer.h"

namespace ldgmrd {
namespace {

constexpr size_t kOtherLanes = 63;
// At a low rate r, Shannon's β is √(r ln 4). The spare bits' graph does best at this multiple.
constexpr double kSpareBetaFactor = 1.2;
// Their graph has so low a degree that longer runs gain less than more tries do.
constexpr int kMostSpareEffort = 5;
constexpr double kLnFour = 1.3862943611198906;

// Peeling takes the checks of one tier in its own order, so a tier spans at most this ratio of
// weights, or else this share of the checks.
constexpr double kTierRatio = 2;
constexpr uint32_t kMostTiers = 64;
// Small tiers peel badly, and leave most code bits to the core. Larger graphs cannot afford that.
constexpr uint32_t kMostFinelyTieredBits = kMaxCoreBits / 2;

// The checks in order of preference. One tier ends where a basis could be complete.
std::vector<std::vector<uint32_t>> tiers_of(const Graph& graph, const Block& block,
                                            const SpareBits& spare) {
  std::vector<uint32_t> checks(graph.source_bits());
  std::iota(checks.begin(), checks.end(), 0);
  auto end = std::stable_partition(checks.begin(), checks.end(),
                                   [&](uint32_t check) { return spare.left_out[check] == 0; });
  if (block.weights != nullptr) {
    const auto heavier = [&](uint32_t a, uint32_t b) { return block.weight(a) > block.weight(b); };
    std::stable_sort(checks.begin(), end, heavier);
    std::stable_sort(end, checks.end(), heavier);
  }
  end = checks.begin() + std::min<ptrdiff_t>(end - checks.begin(), graph.code_bits());
  const bool fine = graph.code_bits() <= kMostFinelyTieredBits;
  std::vector<std::vector<uint32_t>> tiers;
  for (auto check = checks.begin(); check != checks.end(); ++check) {
    if (tiers.empty() || check == end ||
        (fine && tiers.back().size() > checks.size() / kMostTiers &&
         kTierRatio * block.weight(*check) < block.weight(tiers.back().front()))) {
      tiers.emplace_back();
    }
    tiers.back().push_back(*check);
  }
  return tiers;
}

// A smaller code whose checks are some of a block's, with other code bits.
class Subcode {
 public:
  explicit Subcode(size_t code_bits) {
    data_.code_bits = static_cast<uint32_t>(code_bits);
    data_.offsets.push_back(0);
  }

  void add_bit(uint32_t bit) { data_.columns.push_back(bit); }

  // Ends a check, which is dropped if it has no bits or no weight.
  void end_check(uint32_t check, double weight) {
    if (weight == 0) data_.columns.resize(data_.offsets.back());
    if (data_.columns.size() == data_.offsets.back()) return;
    data_.offsets.push_back(static_cast<uint32_t>(data_.columns.size()));
    ++data_.source_bits;
    checks_.push_back(check);
    weights_.push_back(weight);
  }

  // The code bits that best cancel each of the first `lanes` of `wrong`.
  template <class Encoder>
  std::vector<Encoded> cancel(const BitLanes& wrong, uint32_t lanes, uint64_t seed,
                              const Encoder& encoder, int effort, const Progress& progress) {
    if (checks_.empty()) return {lanes, Encoded{std::vector<uint8_t>(data_.code_bits)}};
    const Graph graph(std::move(data_), progress);
    std::vector<double> sorted = weights_;
    const auto middle = sorted.begin() + static_cast<ptrdiff_t>(sorted.size() / 2);
    std::nth_element(sorted.begin(), middle, sorted.end());
    for (double& weight : weights_) weight = std::min(weight / *middle, kLargestFactor);
    const double beta = kSpareBetaFactor * std::sqrt(kLnFour * graph.rate());

    std::vector<uint8_t> sources(lanes * checks_.size());
    std::vector<Block> blocks;
    for (uint32_t lane = 0; lane < lanes; ++lane) {
      uint8_t* source = &sources[lane * checks_.size()];
      for (size_t k = 0; k < checks_.size(); ++k) source[k] = (wrong[checks_[k]] >> lane) & 1;
      blocks.push_back({source, weights_.data(), beta, seed});
    }
    return encode_batch({graph, std::move(blocks), effort, 1, progress}, encoder);
  }

 private:
  GraphData data_;
  std::vector<uint32_t> checks_;
  std::vector<double> weights_;
};

std::vector<uint8_t> lane_of(const BitLanes& words, uint32_t lane) {
  std::vector<uint8_t> bits(words.size());
  for (size_t k = 0; k < words.size(); ++k) bits[k] = (words[k] >> lane) & 1;
  return bits;
}

// Where lanes 1 to `count` differ from lane 0, from the lowest bit on.
uint64_t departures(uint64_t lanes, uint32_t count) {
  return ((lanes >> 1) ^ (0 - (lanes & 1))) & ((uint64_t{1} << count) - 1);
}

}  // namespace

BasisSearch::BasisSearch(const Graph& graph, const Block& block, SpareBits spare,
                         const Progress& progress)
    : graph_(graph),
      spare_(std::move(spare)),
      solver_(graph, tiers_of(graph, block, spare_), progress),
      lightest_(solver_.basis()) {
  // To flip a check of the spare bits would change only them, and so be no new start.
  const auto rank = [&](uint32_t a) {
    return std::tuple(spare_.bits.empty() ? 0 : spare_.left_out[a], block.weight(a));
  };
  std::reverse(lightest_.begin(), lightest_.end());  // The last ones reach furthest.
  std::stable_sort(lightest_.begin(), lightest_.end(),
                   [&](uint32_t a, uint32_t b) { return rank(a) < rank(b); });
  lightest_.resize(std::min(lightest_.size(), kOtherLanes));
}

BasisSearch::Solutions BasisSearch::solve(const Block& block, const Progress& progress) const {
  BitLanes values(graph_.source_bits());
  for (size_t a = 0; a < values.size(); ++a) values[a] = 0 - uint64_t{block.source[a]};
  for (size_t k = 0; k < lightest_.size(); ++k) values[lightest_[k]] ^= uint64_t{2} << k;
  BitLanes bits = solver_.solve(values, progress);
  Pacer pacer(progress);
  for (uint32_t a = 0; a < values.size(); ++a) {
    values[a] = parity(graph_, a, bits) ^ (0 - uint64_t{block.source[a]});
    pacer.after(graph_, a);
  }
  return {std::move(bits), std::move(values)};
}

CostedWord BasisSearch::costed(const Block& block, std::vector<uint8_t> bits,
                               const Progress& progress) const {
  const double cost = cost_of(graph_, block, bits, progress);
  return {std::move(bits), cost};
}

// The spare bits and their checks are a code of low degree, which soft decimation encodes well.
std::vector<std::vector<uint8_t>> BasisSearch::set_spare_bits(const Block& block,
                                                              const Solutions& solutions,
                                                              uint32_t tries, int effort,
                                                              const Progress& progress) const {
  std::vector<uint32_t> places(graph_.code_bits(), UINT32_MAX);
  for (uint32_t k = 0; k < spare_.bits.size(); ++k) places[spare_.bits[k]] = k;
  Subcode code(spare_.bits.size());
  Pacer pacer(progress);
  for (uint32_t check = 0; check < graph_.source_bits(); ++check) {
    if (spare_.left_out[check] == 0) continue;
    graph_.for_each_bit(check, [&](uint32_t bit) {
      if (places[bit] != UINT32_MAX) code.add_bit(places[bit]);
    });
    code.end_check(check, block.weight(check));
    pacer.after(graph_, check);
  }
  const std::vector<Encoded> changes = code.cancel(solutions.wrong, tries, block.seed, Soft{},
                                                   std::min(effort, kMostSpareEffort), progress);
  std::vector<std::vector<uint8_t>> words;
  for (uint32_t lane = 0; lane < tries; ++lane) {
    std::vector<uint8_t>& bits = words.emplace_back(lane_of(solutions.bits, lane));
    for (size_t k = 0; k < spare_.bits.size(); ++k) bits[spare_.bits[k]] ^= changes[lane].bits[k];
  }
  return words;
}

// The departures of `count` lanes generate a small code, of which every word is tried.
std::vector<uint8_t> BasisSearch::best_sum(const Block& block, const Solutions& solutions,
                                           uint32_t count, const Progress& progress) const {
  Subcode code(count);
  for (uint32_t check = 0; check < graph_.source_bits(); ++check) {
    for (uint64_t m = departures(solutions.wrong[check], count); m != 0; m &= m - 1) {
      code.add_bit(static_cast<uint32_t>(__builtin_ctzll(m)));
    }
    code.end_check(check, block.weight(check));
    progress.poll_at(check);
  }
  const Encoded best = code.cancel(solutions.wrong, 1, 0, Exact{}, 1, progress).front();
  uint64_t chosen = 0;
  for (uint32_t k = 0; k < count; ++k) chosen |= uint64_t{best.bits[k]} << k;
  std::vector<uint8_t> bits = lane_of(solutions.bits, 0);
  for (size_t bit = 0; bit < bits.size(); ++bit) {
    bits[bit] ^= __builtin_parityll(departures(solutions.bits[bit], count) & chosen);
  }
  return bits;
}

CostedWord BasisSearch::encode(const Block& block, const Elimination& method, int effort,
                               const Progress& progress) const {
  const Solutions solutions = solve(block, progress);
  CostedWord best = costed(block, lane_of(solutions.bits, 0), progress);
  const auto consider = [&](std::vector<uint8_t> bits) {
    CostedWord word = costed(block, std::move(bits), progress);
    if (word.cost < best.cost) best = std::move(word);
  };
  const auto lanes = static_cast<uint32_t>(lightest_.size());
  const uint32_t searched = std::min(method.searched, lanes);

  // The best of 2^k random words is √(k ln 4) deviations below their mean. Each check that is wrong
  // stands for two that are so by chance.
  double variance = 0;
  for (uint32_t a = 0; a < graph_.source_bits(); ++a) {
    if ((solutions.wrong[a] & 1) != 0) variance += block.weight(a) * block.weight(a) / 2;
  }
  const double within_reach = best.cost - 2 * std::sqrt(kLnFour * searched * variance);

  const Progress half = progress.part(0.5);
  if (best.cost > 0 && !spare_.bits.empty()) {
    const uint32_t tries = std::min(method.tries, lanes + 1);
    for (auto& bits : set_spare_bits(block, solutions, tries, effort, half)) {
      consider(std::move(bits));
    }
  }
  if (best.cost > 0 && best.cost >= within_reach && searched > 0) {
    consider(best_sum(block, solutions, searched, half));
  }
  return best;
}

}  // namespace ldgmrd
