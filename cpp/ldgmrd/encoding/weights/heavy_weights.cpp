#include "ldgmrd/encoding/weights/heavy_weights.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/encoding/weights/mending.h"
#include "ldgmrd/encoding/weights/wet_checks.h"

namespace ldgmrd {
namespace {

// At this βw, tanh βw is 1 in a double, so a cap here changes no message of BP.
constexpr double kSaturated = 20;
// The Gibbs measure errs on one check in 3000 at this βw, so such an error is more likely BP's.
constexpr double kSuspect = 4;

// A row of weights, which several blocks may share.
struct HeavyRow {
  HeavyRow(const Graph& graph, const double* weights, const Progress& progress)
      : wet(graph, weights, progress) {
    for (uint32_t a = 0; a < graph.source_bits(); ++a) {
      const double weight = weights[a];
      largest = std::max(largest, weight);
      finite_sum += std::isinf(weight) ? 0 : weight;
    }
  }

  WetChecks wet;
  double largest = 0;
  double finite_sum = 0;
  std::map<double, std::vector<double>> capped;  // by the cap
};

// The largest weight that the encoder is shown.
double weight_cap(const Graph& graph, const Block& block, const HeavyRow& row,
                  const Method& method) {
  // Encoders that compare words need true costs. There a wet bit outweighs all the others together.
  if (graph.code_bits() <= kMaxExactBits || std::holds_alternative<Elimination>(method)) {
    return std::min(2 * row.finite_sum + 1, kLargestFactor);
  }
  return kSaturated / std::clamp(block.beta, kSmallestBeta, 1.0);
}

void require_word(const Graph& graph, const Block& block, const WetChecks& wet,
                  const std::string& name, const Progress& progress) {
  std::vector<uint8_t> bits(graph.code_bits());
  if (wet.untie(block.source, bits, progress)) return;
  const bool too_many = wet.count() > graph.code_bits();
  throw NoSuchWord("no such word exists: " + name + " has " + std::to_string(wet.count()) +
                   " bits of infinite weight, " +
                   (too_many ? "more than the " + std::to_string(graph.code_bits()) + " code bits"
                             : std::string("whose checks contradict each other")) +
                   "; give fewer of them, a higher rate, or a graph from another seed");
}

}  // namespace

std::vector<Encoded> encode_heavy_weights(const Batch& batch, const Method& method) {
  const FloatMode mode;
  const Graph& graph = batch.graph;
  const std::vector<Block>& blocks = batch.blocks;
  const Progress& progress = batch.progress;
  const uint32_t checks = graph.source_bits();
  std::map<const double*, HeavyRow> rows;
  Batch shown = batch;
  std::vector<std::pair<size_t, double>> to_mend;  // blocks, and what counts as heavy in them
  for (size_t b = 0; b < blocks.size(); ++b) {
    const Block& block = blocks[b];
    if (block.weights == nullptr) continue;
    Block{block.source, nullptr, block.beta}.validate(checks);
    HeavyRow& row =
        rows.try_emplace(block.weights, graph, block.weights, progress.part(0)).first->second;
    require_word(graph, block, row.wet,
                 blocks.size() == 1 ? "the source" : "block " + std::to_string(b), progress);
    const double cap = weight_cap(graph, block, row, method);
    if (row.largest > cap) {
      std::vector<double>& capped = row.capped[cap];
      for (size_t a = capped.size(); a < checks; ++a) {
        capped.push_back(std::min(block.weights[a], cap));
      }
      shown.blocks[b].weights = capped.data();
    }
    // The paper's encoders are left to their own results, but for weights that they did not see.
    const bool soft = std::holds_alternative<Soft>(method);
    const double heavy = soft ? std::min(cap, kSuspect / std::max(block.beta, kSmallestBeta)) : cap;
    if (row.largest >= heavy) to_mend.emplace_back(b, heavy);
    progress.poll();
  }

  std::vector<Encoded> results = run_method(shown, method);
  parallel_for(to_mend.size(), batch.threads, progress, [&](size_t k) {
    const FloatMode thread_mode;
    const auto& [b, heavy] = to_mend[k];
    rows.at(blocks[b].weights).wet.untie(blocks[b].source, results[b].bits, progress);
    mend(graph, blocks[b], heavy, results[b].bits, progress);
  });
  return results;
}

}  // namespace ldgmrd
