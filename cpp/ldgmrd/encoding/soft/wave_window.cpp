#include "ldgmrd/encoding/soft/wave_window.h"

#include <algorithm>

#include "ldgmrd/bp/lifted/lifted_kernels.h"

namespace ldgmrd {
namespace {

// More slices make a smoother wave, and leave more lanes empty.
constexpr uint32_t kMostSlices = 20;
constexpr uint32_t kFewestSlices = 4;

uint32_t divided_up(uint32_t count, uint32_t each) { return (count + each - 1) / each; }

// The kernels take this many code bits at a time.
uint32_t narrowest_slice(const Graph& graph) { return graph.lifted() ? kSlots * kLanes : kLanes; }

// The code bits that a check may choose from.
uint32_t coupled_bits(const Graph& graph) {
  return graph.chain().coupling * graph.bits_per_position();
}

// On a ring, the window and one more slice fit between the bits on the two sides of the cut.
uint32_t room_for_window(const Graph& graph) {
  if (!graph.chain().ring) return 2 * kMaxBits;
  const uint32_t at_cut = 2 * (coupled_bits(graph) - graph.bits_per_position());
  return graph.code_bits() - std::min(graph.code_bits(), at_cut);
}

}  // namespace

bool travels(const Graph& graph) {
  // On a shorter ring, in units of w positions, the seam costs more than the wave gains.
  constexpr uint32_t kShortestRing = 5;
  const Chain& chain = graph.chain();
  if (chain.coupling == 1 || chain.positions == 1 || is_tuned(graph.data().family)) return false;
  return !chain.ring || (chain.positions >= kShortestRing * chain.coupling &&
                         room_for_window(graph) >= 2 * narrowest_slice(graph));
}

WindowShape window_for(const Graph& graph, uint32_t sweeps, double span) {
  if (!travels(graph)) return {graph.code_bits(), 1, 0, 1};
  const uint32_t unit = narrowest_slice(graph);
  const uint32_t room = room_for_window(graph) / unit;
  const auto units = static_cast<uint32_t>(
      std::min<double>(std::max<double>(span * coupled_bits(graph) / unit, kFewestSlices), room));
  // A slice must enter at a sweep of its own.
  const uint32_t most = std::clamp(sweeps / 2, 1U, kMostSlices);
  const uint32_t each = std::min(divided_up(units, most), room / 2);
  const uint32_t length = std::min({(units + each / 2) / each, most, room / each - 1});
  const uint32_t width = each * unit;
  return {width, length, divided_up(coupled_bits(graph), width),
          divided_up(graph.code_bits(), width)};
}

}  // namespace ldgmrd
