#include "ldgmrd/encoding/soft/soft.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ldgmrd/encoding/exhaustive.h"
#include "ldgmrd/encoding/soft/hardening.h"
#include "ldgmrd/encoding/soft/lane_tries.h"
#include "ldgmrd/encoding/soft/tries.h"
#include "ldgmrd/encoding/soft/wave_window.h"

namespace ldgmrd {
namespace {

// Up to here, trying every word is quicker than soft decimation.
constexpr uint32_t kFewBits = 16;
// Sweeps over all tries, at each effort. A lifted graph gets more, which makes up for the rough
// curves of its engine.
constexpr uint32_t kWork[] = {38, 75, 150, 280, 560, 1100, 2400, 5500, 13000};
constexpr uint32_t kLiftedWork[] = {40, 80, 160, 300, 600, 1200, 2500, 5500, 13000};
// In a wave, the sweeps that each check gets while the window passes. In floats they are dear, and
// the default takes not much longer than the hard rule's.
constexpr uint32_t kWaveWork[] = {60, 100, 150, 220, 320, 700, 1600, 4000, 10000};
constexpr uint32_t kLiftedWaveWork[] = {60, 100, 170, 300, 560, 1100, 2400, 5500, 13000};

uint32_t work_at(const Graph& graph, int effort) {
  if (!travels(graph)) return (graph.lifted() ? kLiftedWork : kWork)[effort - 1];
  // A wider coupling has a longer window. Up to twice as long, it keeps the pace of w = 3.
  const uint32_t work = (graph.lifted() ? kLiftedWaveWork : kWaveWork)[effort - 1];
  return work * std::clamp(graph.chain().coupling, 3U, 6U) / 3;
}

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

std::vector<Encoded> encode_singly(const Batch& batch, const Soft& method) {
  // With other noise alone, tries would often end alike.
  constexpr double kBetaSpread = 0.1;
  const Graph& graph = batch.graph;
  const SoftSchedule schedule = method.schedule.value_or(SoftSchedule{});
  std::optional<LiftedPlan> plan;
  if (graph.lifted() && !travels(graph)) plan.emplace(graph, batch.progress);
  return batch.map([&](const Block& block, const Progress& progress) {
    Tries tries(graph, block, method, kBetaSpread);
    while (tries.due()) {
      const Block varied = tries.next();
      tries.judge(harden(graph, plan ? &*plan : nullptr, varied, method.sweeps, schedule,
                         tries.random(), progress.part(1.0 / method.tries)),
                  progress);
    }
    return std::move(tries.best());
  });
}

}  // namespace

Soft Soft::resolved(const Graph& graph, int effort) const {
  const uint32_t work = work_at(graph, effort);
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
  const Soft resolved = method.resolved(graph, batch.effort);
  const size_t count = batch.blocks.size();
  std::vector<size_t> places[2];  // of the blocks that run singly, and of those in lanes
  for (size_t b = 0; b < count; ++b) {
    places[knobs_open && suits_lanes(graph, batch.blocks[b], resolved.tries) ? 1 : 0].push_back(b);
  }
  std::vector<Encoded> results(count);
  for (const size_t kind : {0, 1}) {
    if (places[kind].empty()) continue;
    const double share = static_cast<double>(places[kind].size()) / static_cast<double>(count);
    Batch part{graph, {}, batch.effort, batch.threads, batch.progress.part(share)};
    for (const size_t b : places[kind]) part.blocks.push_back(batch.blocks[b]);
    std::vector<Encoded> found = (kind == 0 ? encode_singly : encode_in_lanes)(part, resolved);
    for (size_t k = 0; k < found.size(); ++k) results[places[kind][k]] = std::move(found[k]);
  }
  return results;
}

}  // namespace ldgmrd
