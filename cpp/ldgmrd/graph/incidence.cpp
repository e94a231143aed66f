#include "ldgmrd/graph/incidence.h"

#include <numeric>

namespace ldgmrd {

Incidence::Incidence(const Graph& graph, const Progress& progress)
    : offsets_(size_t{graph.code_bits()} + 1), checks_(graph.edges()) {
  for (uint32_t check = 0; check < graph.source_bits(); ++check) {
    graph.for_each_bit(check, [&](uint32_t bit) { ++offsets_[bit]; });
    progress.poll_at(check);
  }
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  for (uint32_t check = graph.source_bits(); check-- > 0;) {
    graph.for_each_bit(check, [&](uint32_t bit) { checks_[--offsets_[bit]] = check; });
    progress.poll_at(check);
  }
}

}  // namespace ldgmrd
