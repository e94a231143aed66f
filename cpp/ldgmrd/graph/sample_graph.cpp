// People keep code bits with a seed, so neither the draws here nor their order may ever change.
#include "ldgmrd/graph/sample_graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

constexpr uint64_t kSampleStream = 1;
constexpr uint64_t kLiftedSampleStream = 16;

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

// A graph with `checks` rows and `bits` columns at each position, before double edges cancel.
GraphData draw_base(const Ensemble& ensemble, uint32_t checks, uint32_t bits, uint32_t lift,
                    Random& random, const Progress& progress) {
  const Chain chain{ensemble.positions, ensemble.coupling, ensemble.ring};
  const uint64_t source_bits = uint64_t{checks} * chain.positions;
  const uint64_t code_bits = uint64_t{bits} * chain.bit_positions();
  const std::vector<CheckShare> shares = ensemble.shares();
  const std::vector<uint32_t> counts = count_checks(shares, checks);
  uint64_t edges = 0;  // of one position
  for (size_t k = 0; k < shares.size(); ++k) edges += uint64_t{counts[k]} * shares[k].degree;
  require_graph_size(source_bits * lift, code_bits * lift,
                     edges * lift * (ensemble.regular ? chain.bit_positions() : chain.positions));

  GraphData data;
  data.source_bits = static_cast<uint32_t>(source_bits);
  data.code_bits = static_cast<uint32_t>(code_bits);
  data.chain = chain;
  data.family = ensemble.regular ? Family::regular : Family::poisson;
  lay_out_checks(data, shares, counts, random, progress);
  data.columns.resize(edges * chain.positions);
  (ensemble.regular ? connect_regular : connect_poisson)(data, bits, random, progress);
  return data;
}

// Moves each edge that repeats a column of its row. In a Poisson graph it draws another column. In
// a regular one it trades with an edge of the same position, which keeps all degrees.
void part_double_edges(GraphData& data, Random& random, const Progress& progress) {
  constexpr uint32_t kMostDraws = 4096;
  const uint32_t rows = data.source_bits / data.chain.positions;
  const uint32_t bits = data.code_bits / data.chain.bit_positions();
  const uint32_t edges = data.offsets[rows];
  uint32_t* columns = data.columns.data();
  const auto holds = [&](size_t row, uint32_t column) {
    const uint32_t* end = columns + data.offsets[row + 1];
    return std::find<const uint32_t*>(columns + data.offsets[row], end, column) != end;
  };
  const auto moved = [&](uint32_t row, uint32_t edge) {
    const uint32_t z = row / rows;
    if (data.family == Family::poisson) {
      const uint32_t column =
          (z * bits + random.below(data.chain.coupling * bits)) % data.code_bits;
      if (holds(row, column)) return false;
      columns[edge] = column;
      return true;
    }
    const uint32_t other = z * edges + random.below(edges);
    const auto after = std::upper_bound(data.offsets.begin(), data.offsets.end(), other);
    if (holds(row, columns[other]) || holds(after - data.offsets.begin() - 1, columns[edge]))
      return false;
    std::swap(columns[edge], columns[other]);
    return true;
  };
  std::vector<uint32_t> last_row(data.code_bits, UINT32_MAX);
  for (uint32_t row = 0; row < data.source_bits; ++row) {
    for (uint32_t e = data.offsets[row]; e < data.offsets[row + 1]; ++e) {
      for (uint32_t draws = 0; last_row[columns[e]] == row && !moved(row, e); ++draws) {
        require(draws < kMostDraws, "n = ", rows * kLanes,
                " is too small to lift: a check of degree ",
                data.offsets[row + 1] - data.offsets[row],
                " needs as many different groups of 16 code bits, and reaches only ",
                data.chain.coupling * bits, "; raise n");
        progress.poll();
      }
      last_row[columns[e]] = row;
      progress.poll_at(e);
    }
  }
}

bool is_liftable(double rate, uint32_t checks) {
  const uint32_t bits = rounded_code_bits(rate, checks);
  return checks % kLanes == 0 && bits % kLanes == 0 && bits > 0;
}

void require_liftable(double rate, uint32_t checks) {
  if (is_liftable(rate, checks)) return;
  // Below this, there are fewer than 16 code bits.
  const auto fewest = static_cast<uint32_t>(std::min<double>((kLanes - 1) / rate, kMaxBits));
  uint32_t below = std::min(checks, kMaxBits) / kLanes * kLanes;
  uint32_t above = std::max(below, fewest / kLanes * kLanes);
  while (below > fewest && !is_liftable(rate, below)) below -= kLanes;
  while (above <= kMaxBits && !is_liftable(rate, above)) above += kLanes;
  std::string nearest = below > fewest ? std::to_string(below) : "";
  if (above <= kMaxBits) nearest += (nearest.empty() ? "" : " or ") + std::to_string(above);
  refuse("to be lifted, a position needs multiples of 16 checks and code bits, but n = ", checks,
         " gives ", checks, " and ", rounded_code_bits(rate, checks), "; ",
         nearest.empty() ? "raise the rate" : "the nearest n that fits is " + nearest);
}

}  // namespace

Graph sample(const Ensemble& ensemble, uint32_t checks, uint64_t seed, Progress progress) {
  ensemble.validate();
  const uint32_t bits = rounded_code_bits(ensemble.rate, checks);
  require(bits >= 1, "rate × checks = ", ensemble.rate, " × ", checks,
          " rounds to no code bits; raise one of them");
  Random random(combine(seed, kSampleStream));
  return Graph(draw_base(ensemble, checks, bits, 1, random, progress), progress);
}

Graph sample_lifted(const Ensemble& ensemble, uint32_t checks, uint64_t seed, Progress progress) {
  ensemble.validate();
  require_liftable(ensemble.rate, checks);
  const uint32_t bits = rounded_code_bits(ensemble.rate, checks);
  Random random(combine(seed, kLiftedSampleStream));
  GraphData data = draw_base(ensemble, checks / kLanes, bits / kLanes, kLanes, random, progress);
  part_double_edges(data, random, progress);
  data.shifts.resize(data.columns.size());
  for (size_t e = 0; e < data.shifts.size(); ++e) {
    data.shifts[e] = static_cast<uint8_t>(random.below(kLanes));
    progress.poll_at(e);
  }
  data.lift = kLanes;
  data.source_bits *= kLanes;
  data.code_bits *= kLanes;
  return Graph(std::move(data), progress);
}

}  // namespace ldgmrd
