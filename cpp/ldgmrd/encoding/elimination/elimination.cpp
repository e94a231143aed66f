#include "ldgmrd/encoding/elimination/elimination.h"

#include <algorithm>
#include <utility>

#include "ldgmrd/base/bit_length.h"
#include "ldgmrd/base/require.h"
#include "ldgmrd/encoding/elimination/basis_search.h"
#include "ldgmrd/encoding/exhaustive.h"

namespace ldgmrd {
namespace {

constexpr uint32_t kTriesByEffort[] = {1, 1, 1, 1, 2, 4, 8, 24, 64};
constexpr uint32_t kMostTries = 64;

// A basis around spare bits, and one of the heaviest checks if those may be worth more.
std::vector<BasisSearch> bases_for(const Graph& graph, const Block& block,
                                   const Progress& progress) {
  const SpareBits spare = choose_spare_bits(graph, block, progress);
  double lightest = kLargestFactor;
  double heaviest = 0;
  SpareBits none{{}, std::vector<uint8_t>(graph.source_bits())};
  for (uint32_t a = 0; a < graph.source_bits(); ++a) {
    none.left_out[a] = block.weight(a) == 0 ? 1 : 0;
    if (block.weight(a) > 0) lightest = std::min(lightest, block.weight(a));
    heaviest = std::max(heaviest, block.weight(a));
  }
  const bool both = !spare.bits.empty() && lightest < heaviest;
  const Progress each = progress.part(both ? 0.5 : 1);
  std::vector<BasisSearch> bases;
  bases.emplace_back(graph, block, spare, each);
  if (both) bases.emplace_back(graph, block, std::move(none), each);
  return bases;
}

}  // namespace

Elimination Elimination::resolved(const Graph& graph, int effort) const {
  require(searched <= kMaxExactBits, "searched must be at most ", kMaxExactBits, ", got ",
          searched);
  require(tries <= kMostTries, "tries must be at most ", kMostTries, ", got ", tries);
  // The search then takes no longer than BP would.
  const int edge_bits = static_cast<int>(bit_length(graph.edges())) - 1;
  return {searched != 0 ? searched : static_cast<uint32_t>(std::clamp(edge_bits, 10, 16) + effort),
          tries != 0 ? tries : kTriesByEffort[effort - 1]};
}

std::vector<Encoded> encode_batch(const Batch& batch, const Elimination& method) {
  if (batch.blocks.empty()) return {};
  const Graph& graph = batch.graph;
  const Elimination resolved = method.resolved(graph, batch.effort);
  const Block& first = batch.blocks.front();
  const bool shared =
      std::all_of(batch.blocks.begin(), batch.blocks.end(),
                  [&](const Block& block) { return block.weights == first.weights; });
  // Finding a basis is most of the work for one block.
  const double finding = shared ? 4.0 / (4.0 + static_cast<double>(batch.blocks.size())) : 0.8;
  std::vector<BasisSearch> common;
  Batch rest = batch;
  if (shared) {
    first.validate(graph.source_bits());
    common = bases_for(graph, first, batch.progress.part(finding));
    rest.progress = batch.progress.part(1 - finding);
  }
  return rest.map([&](const Block& block, const Progress& progress) {
    std::vector<BasisSearch> own;
    if (!shared) own = bases_for(graph, block, progress.part(finding));
    const std::vector<BasisSearch>& bases = shared ? common : own;
    const Progress each =
        progress.part((shared ? 1 : 1 - finding) / static_cast<double>(bases.size()));
    CostedWord best = bases.front().encode(block, resolved, batch.effort, each);
    if (bases.size() > 1) {
      CostedWord other = bases.back().encode(block, resolved, batch.effort, each);
      if (other.cost < best.cost) best = std::move(other);
    }
    return Encoded{std::move(best.bits)};
  });
}

}  // namespace ldgmrd
