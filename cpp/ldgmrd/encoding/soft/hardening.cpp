#include "ldgmrd/encoding/soft/hardening.h"

#include <algorithm>

#include "ldgmrd/encoding/soft/pace_controller.h"
#include "ldgmrd/encoding/soft/wave_window.h"
#include "ldgmrd/encoding/soft/whole_bits.h"
#include "ldgmrd/encoding/soft/window_bits.h"

namespace ldgmrd {
namespace {

// The factor on β near an end, which fades out where the checks no longer reach it. Both ends of a
// chain have code bits to spare. On a ring, the last checks lack those that the first ones took.
double end_factor(uint32_t slice, const WindowShape& window, bool ring, double at_end) {
  constexpr double kAtSeam = 0.5;
  const uint32_t to_last = window.slices - 1 - slice;
  const uint32_t distance = std::min(slice, to_last);
  if (distance >= window.reach) return 1;
  if (ring) at_end = to_last < slice ? kAtSeam : 1;
  return 1 + (at_end - 1) * (1 - (distance + 0.5) / window.reach);
}

// The window moves at a steady speed, and each slice stays in it for `sweeps`, over which its age
// runs from 0 to 1. One controller sets the strength of all fields, to keep the slices at the pace
// that is planned for their ages.
template <class Bits>
std::vector<uint8_t> follow(Bits& bits, const Graph& graph, const WindowShape& window,
                            uint32_t sweeps, const SoftSchedule& schedule,
                            const Progress& progress) {
  const auto entry = [&](uint64_t slice) { return slice * sweeps / window.length; };
  const uint64_t last = entry(window.slices - 1) + sweeps;
  std::vector<uint8_t> fixed;
  if (window.slices > 1) fixed.reserve(size_t{window.slices} * window.width);
  std::vector<double> ages(window.length);
  std::vector<double> factors(window.length);
  PaceController controller(schedule);
  uint32_t front = 1;  // counts the moves, also past the end
  uint32_t first_free = 0;
  for (uint64_t t = 1; t <= last; ++t) {
    const uint32_t oldest = front - std::min(front, window.length);
    const uint32_t end = std::min(front, window.slices);
    for (uint32_t slice = oldest; slice < end; ++slice) {
      const double age = std::min(1.0, static_cast<double>(t - entry(slice)) / sweeps);
      const double factor = schedule.beta_factor(age) *
                            end_factor(slice, window, graph.chain().ring, schedule.end_beta);
      ages[slice - oldest] = age;
      factors[slice - oldest] = graph.lifted() ? lifted_beta_factor(factor) : factor;
    }
    bits.sweep(ages[0], factors.data());

    double shortfall = 0;
    for (uint32_t slice = first_free; slice < end; ++slice) {
      const double wanted = schedule.wanted_square(ages[slice - oldest]);
      shortfall += (wanted - bits.mean_square(slice)) / window.length;
    }
    controller.observe(shortfall);
    for (uint32_t slice = first_free; slice < end; ++slice) {
      bits.reinforce(slice, controller.reinforcement(ages[slice - oldest]));
    }

    // The checks of a slice leave one sweep after it is fixed, in which they have their last word.
    if (t == entry(front) + (front < window.length ? 0 : 1)) {
      bits.move(fixed);
      ++front;
    }
    if (t == entry(first_free) + sweeps) {
      bits.fix_oldest(fixed);
      ++first_free;
    }
    progress.advance(1.0 / static_cast<double>(last));
  }
  fixed.resize(graph.code_bits());
  return fixed;
}

}  // namespace

std::vector<uint8_t> harden(const Graph& graph, const LiftedPlan* plan, const Block& block,
                            uint32_t sweeps, const SoftSchedule& schedule, Random& random,
                            const Progress& progress) {
  const WindowShape window = window_for(graph, sweeps, schedule.span);
  const auto run = [&](auto&& bits) {
    return follow(bits, graph, window, sweeps, schedule, progress);
  };
  if (travels(graph)) {
    return graph.lifted() ? run(WindowBits<LiftedWindow>(graph, block, window, random, progress))
                          : run(WindowBits<LayeredWindow>(graph, block, window, random, progress));
  }
  return graph.lifted() ? run(LiftedBits(graph, *plan, block, rows_of_copies(graph),
                                         {plan->columns, random}, progress, schedule.waking_square))
                        : run(UnliftedBits(graph, block, random, progress));
}

}  // namespace ldgmrd
