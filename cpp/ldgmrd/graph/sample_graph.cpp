// People keep code bits with a seed, so neither the draws here nor their order may ever change.
#include "ldgmrd/graph/sample_graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

constexpr uint64_t kSampleStream = 1;

// How many of a position's checks have each degree: the shares rounded down, and one more for the
// largest remainders, of which the lower degree wins a tie. Integers, so that all machines agree.
std::vector<uint32_t> count_checks(const std::vector<CheckShare>& shares, uint32_t checks) {
  constexpr double kWhole = 0x1p32;
  std::vector<uint64_t> weights(shares.size());
  for (size_t k = 0; k < shares.size(); ++k) weights[k] = std::llround(shares[k].share * kWhole);
  const uint64_t total = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
  std::vector<uint32_t> counts(shares.size());
  std::vector<uint64_t> remainders(shares.size());
  uint32_t left = checks;
  for (size_t k = 0; k < shares.size(); ++k) {
    counts[k] = static_cast<uint32_t>(weights[k] * checks / total);
    remainders[k] = weights[k] * checks % total;
    left -= counts[k];
  }
  for (; left > 0; --left) {
    const auto largest = std::max_element(remainders.begin(), remainders.end());
    ++counts[largest - remainders.begin()];
    *largest = 0;
  }
  return counts;
}

// Each position has the same degrees, in an order of its own, so that no stretch of the source
// meets checks of one kind only. A single degree draws nothing.
void lay_out_checks(GraphData& data, const std::vector<CheckShare>& shares,
                    const std::vector<uint32_t>& counts, Random& random, const Progress& progress) {
  const uint32_t checks = data.source_bits / data.chain.positions;
  data.offsets.reserve(size_t{data.source_bits} + 1);
  data.offsets.push_back(0);
  for (uint32_t z = 0; z < data.chain.positions; ++z) {
    progress.poll_at(z);
    for (size_t k = 0; k < shares.size(); ++k) {
      data.offsets.insert(data.offsets.end(), counts[k], shares[k].degree);
    }
    if (shares.size() == 1) continue;
    random.shuffle(&data.offsets[1 + z * checks], checks, [&](size_t k) { progress.poll_at(k); });
  }
  std::partial_sum(data.offsets.begin(), data.offsets.end(), data.offsets.begin());
}

void connect_poisson(GraphData& data, uint32_t bits, Random& random, const Progress& progress) {
  const size_t edges = data.columns.size() / data.chain.positions;
  for (uint32_t z = 0; z < data.chain.positions; ++z) {
    for (size_t e = z * edges; e < (z + 1) * edges; ++e) {
      const uint32_t bit = z * bits + random.below(data.chain.coupling * bits);
      data.columns[e] = bit < data.code_bits ? bit : bit - data.code_bits;
      progress.poll_at(e);
    }
  }
}

// Each position of code bits has as many sockets as a position of checks has edges, spread evenly
// over its bits. It deals a random w-th of them to each check position that reaches it; past the
// ends of a chain they stay unused.
void connect_regular(GraphData& data, uint32_t bits, Random& random, const Progress& progress) {
  const Chain& chain = data.chain;
  const size_t edges = data.columns.size() / chain.positions;
  const auto poll = [&](size_t k) { progress.poll_at(k); };
  std::vector<uint32_t> sockets(edges);
  for (uint32_t y = 0; y < chain.bit_positions(); ++y) {
    progress.poll();
    for (size_t s = 0; s < edges; ++s) sockets[s] = y * bits + static_cast<uint32_t>(s % bits);
    random.shuffle(sockets.data(), edges, poll);
    for (size_t s = 0; s < edges; ++s) {
      const auto behind = static_cast<uint32_t>(s * chain.coupling / edges);
      const uint32_t z = chain.ring && behind > y ? y + chain.positions - behind : y - behind;
      if (z < chain.positions) data.columns[z * edges + s] = sockets[s];
      poll(s);
    }
  }
  for (uint32_t z = 0; z < chain.positions; ++z) {
    progress.poll();
    random.shuffle(&data.columns[z * edges], edges, poll);
  }
}

}  // namespace

Graph sample(const Ensemble& ensemble, uint32_t checks, uint64_t seed, Progress progress) {
  ensemble.validate();
  const Chain chain{ensemble.positions, ensemble.coupling, ensemble.ring};
  const uint32_t bits = rounded_code_bits(ensemble.rate, checks);
  require(bits >= 1, "rate × checks = ", ensemble.rate, " × ", checks,
          " rounds to no code bits; raise one of them");
  const uint64_t source_bits = uint64_t{checks} * chain.positions;
  const uint64_t code_bits = uint64_t{bits} * chain.bit_positions();
  const std::vector<CheckShare> shares = ensemble.shares();
  const std::vector<uint32_t> counts = count_checks(shares, checks);
  uint64_t edges = 0;  // of one position
  for (size_t k = 0; k < shares.size(); ++k) edges += uint64_t{counts[k]} * shares[k].degree;
  require_graph_size(source_bits, code_bits,
                     edges * (ensemble.regular ? chain.bit_positions() : chain.positions));

  GraphData data;
  data.source_bits = static_cast<uint32_t>(source_bits);
  data.code_bits = static_cast<uint32_t>(code_bits);
  data.chain = chain;
  data.family = ensemble.regular ? Family::regular : Family::poisson;
  Random random(combine(seed, kSampleStream));
  lay_out_checks(data, shares, counts, random, progress);
  data.columns.resize(edges * chain.positions);
  (ensemble.regular ? connect_regular : connect_poisson)(data, bits, random, progress);
  return Graph(std::move(data), progress);
}

}  // namespace ldgmrd
