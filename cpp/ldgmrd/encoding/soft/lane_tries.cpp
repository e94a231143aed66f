#include "ldgmrd/encoding/soft/lane_tries.h"

#include <algorithm>
#include <map>
#include <utility>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/encoding/soft/pace_controller.h"
#include "ldgmrd/encoding/soft/tries.h"
#include "ldgmrd/encoding/soft/whole_bits.h"

namespace ldgmrd {
namespace {

struct LaneTry {
  Tries* owner;
  Block block;  // with the try's own β and seed
  double loudness;
};

// Lanes share the even rule's curves, and so a β. Tries differ by their noise instead, which grows
// from one to the next. A louder try is worse on average, but the best of several is better.
LaneTry next_try(Tries& tries) {
  constexpr double kLouder = 0.05;
  constexpr double kLoudest = 0.2;
  const double loudness = std::min(kLoudest, kLouder * tries.begun());
  Block block = tries.next();
  block.seed = tries.random().next();
  return {&tries, block, loudness};
}

Graph sixteen_copies(const Graph& graph, const Progress& progress) {
  const GraphData& data = graph.data();
  return Graph({data.source_bits * kLanes,
                data.code_bits * kLanes,
                kLanes,
                data.offsets,
                data.columns,
                std::vector<uint8_t>(data.columns.size()),
                {},
                data.family},
               progress);
}

class LaneRunner {
 public:
  LaneRunner(const Graph& graph, const Soft& method, const Progress& progress)
      : graph_(graph),
        method_(method),
        schedule_(method.schedule.value_or(SoftSchedule{})),
        copies_(sixteen_copies(graph, progress)),
        plan_(copies_, progress) {}

  // Makes all tries of these blocks. `progress` is that of one try.
  void finish(std::vector<Tries>& blocks, const Progress& progress) const {
    // Tries that share a rule: by the coupling of the even one, or under 0 for the other.
    std::map<double, std::vector<LaneTry>> waiting;
    do {
      for (Tries& tries : blocks) {
        while (tries.due()) {
          const LaneTry lane = next_try(tries);
          const Block& block = lane.block;
          const double rule =
              is_even(block, graph_.source_bits()) ? block.beta * block.weight(0) : 0;
          waiting[rule].push_back(lane);
          if (waiting[rule].size() < kLanes) continue;
          run(waiting[rule], rule, progress);
          waiting.erase(rule);
        }
      }
      for (const auto& [rule, lanes] : std::exchange(waiting, {})) run(lanes, rule, progress);
    } while (std::any_of(blocks.begin(), blocks.end(), [](const Tries& t) { return t.due(); }));
  }

 private:
  void run(const std::vector<LaneTry>& lanes, double rule, const Progress& progress) const {
    std::vector<uint8_t> source(copies_.source_bits());
    std::vector<double> couplings(rule == 0 ? source.size() : 0);
    TotalFields fields(plan_.columns);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      const auto& [owner, block, loudness] = lanes[lane % lanes.size()];
      fields.draw_lane(lane, Random(block.seed), loudness);
      for (uint32_t a = 0; a < graph_.source_bits(); ++a) {
        source[a * kLanes + lane] = block.source[a];
        if (rule == 0) couplings[a * kLanes + lane] = block.beta * block.weight(a);
      }
    }
    const Block all{source.data(), rule == 0 ? couplings.data() : nullptr, rule == 0 ? 1 : rule};
    const std::vector<uint8_t> found =
        harden_lanes(all, std::move(fields), progress.part(static_cast<double>(lanes.size())));
    for (size_t lane = 0; lane < lanes.size(); ++lane) {
      std::vector<uint8_t> bits(graph_.code_bits());
      for (size_t bit = 0; bit < bits.size(); ++bit) bits[bit] = found[bit * kLanes + lane];
      lanes[lane].owner->judge(std::move(bits), progress);
    }
  }

  // As harden() on one slice, but each lane has a controller of its own.
  std::vector<uint8_t> harden_lanes(const Block& block, TotalFields fields,
                                    const Progress& progress) const {
    LiftedBits bits(copies_, plan_, block, copied_bits(graph_), std::move(fields), progress);
    std::vector<PaceController> controllers(kLanes, PaceController(schedule_));
    for (uint32_t t = 1; t <= method_.sweeps; ++t) {
      const double age = static_cast<double>(t) / method_.sweeps;
      const double wanted = schedule_.wanted_square(age);
      const double factor = lifted_beta_factor(schedule_.beta_factor(age));
      bits.expect(wanted);
      bits.sweep(age, &factor);
      const Row<double> squares = bits.lane_squares();
      LanePulls pulls{};
      for (uint32_t lane = 0; lane < kLanes; ++lane) {
        controllers[lane].observe(wanted - squares.lane[lane]);
        set_lanes(pulls, lane, lane + 1, controllers[lane].reinforcement(age));
      }
      bits.reinforce(pulls);
      progress.advance(1.0 / method_.sweeps);
    }
    std::vector<uint8_t> found;
    bits.fix_oldest(found);
    return found;
  }

  const Graph& graph_;
  const Soft& method_;
  SoftSchedule schedule_;
  Graph copies_;
  LiftedPlan plan_;
};

}  // namespace

bool suits_lanes(const Graph& graph, const Block& block, uint32_t tries) {
  // The messages of all lanes then stay in the second cache.
  constexpr size_t kMostEdges = 1U << 13;
  if (graph.lifted() || graph.chain().bit_positions() > 1 ||
      graph.code_bits() < copied_bits(graph) + kSlots ||
      std::max<size_t>({graph.edges(), graph.source_bits(), graph.code_bits()}) > kMostEdges)
    return false;
  // All lanes cost about one try in floats under the even rule, and two under the other.
  return tries > 1 || (is_tuned(graph.data().family) && is_even(block, graph.source_bits()));
}

std::vector<Encoded> encode_in_lanes(const Batch& batch, const Soft& plain) {
  // Tries are cheap here, so there are more and shorter ones.
  Soft method = plain;
  method.sweeps = plain.sweeps * 4 / 5;
  method.tries = 2 * plain.tries;
  // Enough that few lanes stay empty, and few enough to share among threads.
  constexpr size_t kTriesOfATask = 8 * kLanes;
  const std::vector<Block> blocks = batch.seeded();
  const LaneRunner runner(batch.graph, method, batch.progress);
  const size_t each = std::max<size_t>(1, kTriesOfATask / method.tries);
  std::vector<Encoded> results(blocks.size());
  parallel_for((blocks.size() + each - 1) / each, batch.threads, batch.progress, [&](size_t task) {
    const FloatMode mode;
    std::vector<Tries> tries;
    for (size_t b = task * each; b < std::min(blocks.size(), (task + 1) * each); ++b) {
      tries.emplace_back(batch.graph, blocks[b], method, 0);
    }
    runner.finish(tries,
                  batch.progress.part(1.0 / static_cast<double>(blocks.size() * method.tries)));
    for (size_t k = 0; k < tries.size(); ++k) results[task * each + k] = std::move(tries[k].best());
  });
  return results;
}

}  // namespace ldgmrd
