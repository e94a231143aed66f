#include "ldgmrd/encoding/encode.h"

#include <cstring>
#include <optional>
#include <type_traits>
#include <unordered_map>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

// Up to here, trying every word is quicker than soft decimation.
constexpr uint32_t kFewBits = 16;

// Gives each block a stream of its own that does not depend on its place in the batch.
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

class Batch {
 public:
  Batch(const Graph& graph, std::vector<Block>& blocks, const EncodeOptions& options,
        Monitor& monitor)
      : graph_(graph), blocks_(blocks), options_(options), monitor_(monitor) {}

  std::vector<Encoded> operator()(const Windowed& method) const {
    return decimate(method.resolved(graph_, options_.effort));
  }

  std::vector<Encoded> operator()(const Reference& method) const {
    require(method.max_iterations >= 1, "max_iterations must be at least 1");
    return decimate(method);
  }

  std::vector<Encoded> operator()(const Soft& method) const {
    const bool knobs_open = method.sweeps == 0 && method.tries == 0;
    if (knobs_open && graph_.code_bits() <= kFewBits) return (*this)(Exact{});
    std::optional<LiftedPlan> plan;
    if (graph_.lifted()) plan.emplace(graph_, monitor_);
    const Soft resolved = method.resolved(graph_, options_.effort);
    return for_each_block(false, [&](const Block& block, const Progress& progress) {
      return encode_block(graph_, plan, block, resolved, progress);
    });
  }

  std::vector<Encoded> operator()(const Exact& method) const {
    return for_each_block(false, [&](const Block& block, const Progress& progress) {
      return encode_block(graph_, block, method, progress);
    });
  }

 private:
  template <class Decimation>
  std::vector<Encoded> decimate(const Decimation& method) const {
    std::optional<Graph> unlifted;
    const Graph& graph = graph_.lifted() ? unlifted.emplace(graph_.unlifted(monitor_)) : graph_;
    const Incidence incidence(graph, monitor_);
    return for_each_block(method.rule == Rule::randomized,
                          [&](const Block& block, const Progress& progress) {
                            return encode_block(graph, incidence, block, method, progress);
                          });
  }

  template <class Encode>
  std::vector<Encoded> for_each_block(bool repeats_differ, const Encode& encode_one) const {
    derive_seeds(blocks_, graph_.source_bits(), repeats_differ, monitor_);
    std::vector<Encoded> results(blocks_.size());
    parallel_for(blocks_.size(), options_.threads, monitor_, [&](size_t index) {
      const FloatMode mode;
      const Progress progress(monitor_, 1.0 / static_cast<double>(blocks_.size()));
      results[index] = encode_one(blocks_[index], progress);
    });
    return results;
  }

  const Graph& graph_;
  std::vector<Block>& blocks_;
  const EncodeOptions& options_;
  Monitor& monitor_;
};

}  // namespace

std::vector<Encoded> encode(const Graph& graph, std::vector<Block> blocks,
                            const EncodeOptions& options, Monitor& monitor) {
  require(options.effort >= 1 && options.effort <= 9, "effort must be from 1 to 9, got ",
          options.effort);
  const FloatMode mode;
  return std::visit(Batch(graph, blocks, options, monitor), options.method);
}

Encoded encode(const Graph& graph, const Block& block, const EncodeOptions& options) {
  Monitor monitor;
  return std::move(encode(graph, {block}, options, monitor).front());
}

}  // namespace ldgmrd
