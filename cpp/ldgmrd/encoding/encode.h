// The entry point for every encoder. Python's `encode` is this call, and gives the same bits.
#pragma once

#include <optional>
#include <vector>

#include "ldgmrd/encoding/defaults.h"
#include "ldgmrd/encoding/method.h"
#include "ldgmrd/encoding/weights/heavy_weights.h"
#include "ldgmrd/graph/elimination/solver.h"

namespace ldgmrd {

struct EncodeOptions {
  // Left empty, it is default_method(). On a matrix, if no block has a β either, each block then
  // keeps the result of elimination where that is better.
  std::optional<Method> method{};
  int effort = 5;        // 1 to 9; sets the knobs that the method leaves open
  unsigned threads = 0;  // to spread the blocks over; 0 means one for each core
};

// Encodes each block. Its code bits depend on its own source, β, weights and seed, and not on the
// threads, the SIMD level or the other blocks. One exception: under the randomized rule, repeats
// of a block are independent draws.
//
// A block whose β is left open gets a good one. Weights may have any scale, and one of +∞ marks a
// wet bit, which will not change. Throws NoSuchWord if no code word agrees with a block's wet bits,
// and CoreTooLarge if they leave too much to dense elimination; both before any block is encoded.
// For a word with a given syndrome, see syndromes/cosets.h.
std::vector<Encoded> encode(const Graph& graph, std::vector<Block> blocks,
                            const EncodeOptions& options, Progress progress);

Encoded encode(const Graph& graph, const Block& block, const EncodeOptions& options = {});

}  // namespace ldgmrd
