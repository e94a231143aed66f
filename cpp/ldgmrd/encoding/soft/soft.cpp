#include "ldgmrd/encoding/soft/soft.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "ldgmrd/encoding/exhaustive.h"
#include "ldgmrd/encoding/soft/costs.h"
#include "ldgmrd/encoding/soft/hardening.h"
#include "ldgmrd/encoding/soft/wave_window.h"

namespace ldgmrd {
namespace {

// Up to here, trying every word is quicker than soft decimation.
constexpr uint32_t kFewBits = 16;
// Sweeps over all tries, at each effort. A lifted graph gets more, which makes up for the rough
// curves of its engine.
constexpr uint32_t kWork[] = {38, 75, 150, 280, 560, 1100, 2400, 5500, 13000};
constexpr uint32_t kLiftedWork[] = {40, 80, 160, 300, 600, 1200, 2500, 5500, 13000};
// In a wave, the sweeps that each check gets while the window passes.
constexpr uint32_t kWaveWork[] = {60, 100, 170, 280, 480, 1100, 2400, 5500, 13000};
constexpr double kBetaSpread = 0.1;  // between tries
constexpr uint32_t kSpareTries = 2;
// With weights a run fails when BP jumps, and leaves heavy bits wrong. A lower β avoids the jump.
constexpr double kSpareBetas[kSpareTries] = {0.65, 0.4};

// Past this many sweeps in one run, another try gains more than more sweeps. The shorter the block,
// the more its tries differ.
uint32_t useful_sweeps(const Graph& graph) {
  constexpr uint32_t kShortestRun = 40;
  constexpr uint32_t kBitsPerSweep = 16;  // in a short block
  constexpr double kSweepsPerRoot = 10;   // of a long block's length
  const auto longest = static_cast<uint32_t>(kSweepsPerRoot * std::sqrt(graph.source_bits()));
  // On a chain, news needs many sweeps to travel along the positions.
  if (graph.chain().coupling > 1) return std::max(kShortestRun, longest);
  return kShortestRun + std::min(graph.source_bits() / kBitsPerSweep, longest);
}

Encoded best_try(const Graph& graph, const LiftedPlan* plan, const Block& block, const Soft& method,
                 const Progress& progress) {
  const SoftSchedule schedule = method.schedule.value_or(SoftSchedule{});
  const double failing = method.spare_tries > 0 ? failing_cost(graph, block, method.sweeps) : 0;
  Random random(block.seed);
  Encoded best;
  double least = std::numeric_limits<double>::infinity();
  const uint32_t most = method.tries + method.spare_tries;
  for (uint32_t attempt = 0; attempt < most && least > 0; ++attempt) {
    if (attempt >= method.tries && least <= failing) break;
    // With other noise alone, tries would often end alike.
    Block varied = block;
    if (attempt > 0) varied.beta *= 1 + kBetaSpread * (2 * random.uniform() - 1);
    if (attempt >= method.tries && block.weights != nullptr) {
      varied.beta = block.beta * kSpareBetas[std::min(attempt - method.tries, kSpareTries - 1)];
    }
    std::vector<uint8_t> bits = harden(graph, plan, varied, method.sweeps, schedule, random,
                                       progress.part(1.0 / method.tries));
    const double errors = most == 1 ? 0 : cost_of(graph, block, bits, progress);
    if (errors >= least) continue;
    least = errors;
    best.bits = std::move(bits);
  }
  return best;
}

}  // namespace

Soft Soft::resolved(const Graph& graph, int effort) const {
  const uint32_t work = (travels(graph)   ? kWaveWork
                         : graph.lifted() ? kLiftedWork
                                          : kWork)[effort - 1];
  const uint32_t useful = useful_sweeps(graph);
  Soft method = *this;
  if (tries == 0) method.tries = sweeps == 0 ? std::max(1U, work / useful) : 1;
  if (sweeps == 0) method.sweeps = tries == 0 ? work / method.tries : std::min(work, useful);
  if (tries == 0 && is_tuned(graph.data().family)) method.spare_tries = kSpareTries;
  if (!schedule) method.schedule = SoftSchedule::designed(graph, method.sweeps);
  return method;
}

std::vector<Encoded> encode_batch(const Batch& batch, const Soft& method) {
  const Graph& graph = batch.graph;
  const bool knobs_open = method.sweeps == 0 && method.tries == 0;
  if (knobs_open && graph.code_bits() <= kFewBits) return encode_batch(batch, Exact{});
  std::optional<LiftedPlan> plan;
  if (graph.lifted() && !travels(graph)) plan.emplace(graph, batch.progress);
  const Soft resolved = method.resolved(graph, batch.effort);
  return batch.map([&](const Block& block, const Progress& progress) {
    return best_try(graph, plan ? &*plan : nullptr, block, resolved, progress);
  });
}

}  // namespace ldgmrd
