// People keep code bits with a seed, so neither the draws here nor their order may ever change.
#include "ldgmrd/graph/sample.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

constexpr uint64_t kStream = 1;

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

// Each position of code bits has n l sockets, spread evenly over its bits. It deals a random w-th
// of them to each check position that reaches it; past the ends of a chain they stay unused.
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
  const uint64_t drawn = ensemble.regular ? uint64_t{checks} * chain.bit_positions() : source_bits;
  require_graph_size(source_bits, code_bits, drawn * ensemble.degree);

  GraphData data;
  data.source_bits = static_cast<uint32_t>(source_bits);
  data.code_bits = static_cast<uint32_t>(code_bits);
  data.chain = chain;
  data.family = ensemble.regular ? Family::regular : Family::poisson;
  data.offsets.resize(source_bits + 1);
  for (uint32_t a = 0; a <= data.source_bits; ++a) data.offsets[a] = a * ensemble.degree;
  data.columns.resize(source_bits * ensemble.degree);
  Random random(combine(seed, kStream));
  (ensemble.regular ? connect_regular : connect_poisson)(data, bits, random, progress);
  return Graph(std::move(data), progress);
}

}  // namespace ldgmrd
