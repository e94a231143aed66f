#include "ldgmrd/encoding/batch.h"

#include <algorithm>
#include <cstring>
#include <unordered_map>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/base/random.h"

namespace ldgmrd {
namespace {

void derive_seeds(std::vector<Block>& blocks, uint32_t source_bits, bool repeats_differ,
                  const Progress& progress) {
  std::unordered_map<uint64_t, uint64_t> seen;
  for (Block& block : blocks) {
    block.validate(source_bits);
    for (uint32_t first = 0; first < source_bits; first += 64) {
      uint64_t word = 0;
      for (uint32_t a = first; a < source_bits && a < first + 64; a += 8) {
        uint64_t bytes = 0;
        std::memcpy(&bytes, block.source + a, std::min(8U, source_bits - a));
        word = 2 * word + bytes;
      }
      block.seed = combine(block.seed, word);
    }
    block.seed = combine(block.seed, repeats_differ ? seen[block.seed]++ : 0);
    progress.poll();
  }
}

}  // namespace

std::vector<Block> Batch::seeded(bool repeats_differ) const {
  std::vector<Block> result = blocks;
  derive_seeds(result, graph.source_bits(), repeats_differ, progress);
  return result;
}

std::vector<Encoded> Batch::map(const EncodeOne& encode_one, bool repeats_differ) const {
  const std::vector<Block> all = seeded(repeats_differ);
  std::vector<Encoded> results(all.size());
  parallel_for(all.size(), threads, progress, [&](size_t index) {
    const FloatMode mode;
    results[index] = encode_one(all[index], progress.part(1.0 / static_cast<double>(all.size())));
  });
  return results;
}

}  // namespace ldgmrd
