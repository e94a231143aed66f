// Blocks that share a graph, as an encoder gets them, and what it gives back for each.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// What became of elimination, which the default on a matrix races against BP.
enum class Race : uint8_t { not_run, too_large, lost, won, unopposed };

struct Encoded {
  std::vector<uint8_t> bits;
  std::vector<uint32_t> order{};  // in which decimation fixed the code bits
  uint64_t rounds = 0;            // of decimation
  uint64_t converged_rounds = 0;  // in which BP met the paper's criterion
  double beta = 0;                // the one given, or the one that encode() picked
  Race elimination = Race::not_run;
};

// How a code bit gets its value: the sign of its bias, or a draw from its BP marginal.
enum class Rule { hard, randomized };

struct Batch {
  using EncodeOne = std::function<Encoded(const Block&, const Progress&)>;

  const Graph& graph;
  std::vector<Block> blocks;
  int effort;
  unsigned threads;
  Progress progress;

  // The blocks, checked. Each gets a seed that follows from its own seed and source, not from its
  // place, except that with `repeats_differ` equal blocks get different ones.
  std::vector<Block> seeded(bool repeats_differ = false) const;
  // Encodes those on several threads.
  std::vector<Encoded> map(const EncodeOne& encode_one, bool repeats_differ = false) const;
};

}  // namespace ldgmrd
