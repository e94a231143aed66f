// The entry point for every encoder.
#pragma once

#include <variant>
#include <vector>

#include "ldgmrd/encoding/batch.h"
#include "ldgmrd/encoding/decimation/reference.h"
#include "ldgmrd/encoding/decimation/windowed.h"
#include "ldgmrd/encoding/elimination/elimination.h"
#include "ldgmrd/encoding/exhaustive.h"
#include "ldgmrd/encoding/soft/soft.h"

namespace ldgmrd {

using Method = std::variant<Windowed, Soft, Reference, Exact, Elimination>;

struct EncodeOptions {
  Method method{};
  int effort = 5;        // 1 to 9; sets the knobs that the method leaves open
  unsigned threads = 0;  // to spread the blocks over; 0 means one for each core
};

// Encodes each block. Its code bits depend on its own source, β, weights and seed, and not on the
// threads, the SIMD level or the other blocks. One exception: under the randomized rule, repeats
// of a block are independent draws.
std::vector<Encoded> encode(const Graph& graph, std::vector<Block> blocks,
                            const EncodeOptions& options, Progress progress);

Encoded encode(const Graph& graph, const Block& block, const EncodeOptions& options = {});

}  // namespace ldgmrd
