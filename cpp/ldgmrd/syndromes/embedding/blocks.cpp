#include "ldgmrd/syndromes/embedding/blocks.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/encoding/method.h"
#include "ldgmrd/encoding/weights/mending.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/syndromes/cosets.h"
#include "ldgmrd/syndromes/embedding/choice.h"
#include "ldgmrd/syndromes/embedding/odds.h"

namespace ldgmrd::embedding {
namespace {

// Moving a flip to lighter groups seldom pays below this βw.
constexpr double kMendedField = 7;
// Mending takes half as long as BP. One patch for so many bits is too cheap to be worth that.
constexpr double kBitsForCheapPatch = 8000;

// An effort buys so much work for each element. Folding, a sparse graph and equal weights all make
// a sweep cheaper, which leaves time for more of them.
Soft soft_for(const Graph& graph, const Layout& layout, bool equal, int effort) {
  constexpr double kEdgesForElement = 4;
  constexpr double kEqualSpeed = 1.7;
  constexpr double kLongestRun = 4;
  const double edges =
      static_cast<double>(graph.edges()) * layout.blocks / (equal ? kEqualSpeed : 1);
  const double length =
      std::clamp(kEdgesForElement * static_cast<double>(layout.body) / edges, 1.0, kLongestRun);
  Soft method = Soft{}.resolved(graph, effort);
  method.sweeps = static_cast<uint32_t>(method.sweeps * length);
  method.schedule.reset();
  return method;
}

}  // namespace

Blocks::Blocks(const Layout& layout, const float* body_weights, const Progress& progress)
    : layout_(layout), weights_(body_weights, body_weights + layout.groups()) {
  lightest_.resize(weights_.size());
  std::iota(lightest_.begin(), lightest_.end(), 0);
  for (size_t i = weights_.size(), group = 0; i < layout.body; ++i) {
    if (body_weights[i] < weights_[group]) {
      weights_[group] = body_weights[i];
      lightest_[group] = static_cast<uint32_t>(i);
    }
    if (++group == weights_.size()) group = 0;
    progress.poll_at(i);
  }
  const double payload = static_cast<double>(layout.blocks) * layout.block_payload;
  const double beta =
      Coins(WeightCensus::of(weights_.data(), weights_.size(), progress), payload).factor / 2;
  fields_.reserve(weights_.size());
  for (const float weight : weights_) {
    fields_.push_back(std::min(beta * weight, kPatchField));
    progress.poll_at(fields_.size());
  }
}

std::vector<Flip> Blocks::flips(const uint8_t* body_parities, const uint8_t* bits, double patches,
                                uint32_t attempt, const EmbedOptions& options,
                                const Progress& progress) const {
  const Graph graph = layout_.graph(options.seed, progress);
  const Cosets cosets(graph, progress);
  const size_t size = layout_.block_bits;
  const bool equal = std::equal(fields_.begin() + 1, fields_.end(), fields_.begin());

  // A source's errors against any code word are flips that give its block the wanted syndrome.
  std::vector<uint8_t> sources = layout_.fold(body_parities, progress);
  std::vector<Block> blocks;
  for (size_t block = 0; block < layout_.blocks; ++block) {
    const size_t first = block * layout_.block_payload;
    const size_t last = std::min(first + layout_.block_payload, layout_.parity_bits);
    std::vector<uint8_t> syndrome(bits + first, bits + last);
    syndrome.resize(cosets.syndrome_bits());
    cosets.add_leader(syndrome.data(), &sources[block * size]);
    blocks.push_back({&sources[block * size], equal ? nullptr : &fields_[block * size],
                      equal ? fields_[0] : 1, combine(options.seed, attempt)});
    progress.poll();
  }
  std::vector<Encoded> encoded =
      run_method({graph, blocks, options.effort, options.threads, progress},
                 soft_for(graph, layout_, equal, options.effort));
  const double tolerated =
      std::min(patches / layout_.blocks, layout_.block_payload / kBitsForCheapPatch);
  std::vector<uint8_t> words(sources.size());
  parallel_for(blocks.size(), options.threads, progress, [&](size_t block) {
    const FloatMode mode;
    decode(graph, encoded[block].bits.data(), &words[block * size], 1, progress);
    double faults = 0;
    for (size_t group = block * size; group < (block + 1) * size; ++group) {
      faults += fields_[group] >= kMendedField ? words[group] ^ sources[group] : 0;
    }
    if (equal || faults <= tolerated) return;
    mend(graph, blocks[block], kMendedField, encoded[block].bits, progress);
    decode(graph, encoded[block].bits.data(), &words[block * size], 1, progress);
  });

  std::vector<Flip> flips;
  for (uint32_t group = 0; group < words.size(); ++group) {
    progress.poll_at(group);
    if (words[group] == sources[group]) continue;
    flips.push_back({group, lightest_[group], weights_[group], fields_[group] == kPatchField});
  }
  const auto light = std::stable_partition(flips.begin(), flips.end(),
                                           [](const Flip& flip) { return flip.heavy; });
  std::stable_sort(flips.begin(), light,
                   [](const Flip& a, const Flip& b) { return a.weight > b.weight; });
  return flips;
}

}  // namespace ldgmrd::embedding
