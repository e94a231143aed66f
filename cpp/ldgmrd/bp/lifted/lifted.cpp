#include "ldgmrd/bp/lifted/lifted.h"

#include "ldgmrd/base/huge_pages.h"

namespace ldgmrd {

Lifted::Lifted(const Graph& graph, const LiftedPlan& plan, const Block& block,
               const Progress& progress)
    : graph_(graph),
      plan_(plan),
      progress_(progress),
      checks_(plan, block, graph.source_bits(), is_even(block, graph.source_bits()), progress),
      unturned_(plan.all_columns) {
  // Read at random, so worth a whole huge page well before it fills one.
  constexpr uint32_t kFewColumns = 1U << 13;
  const uint32_t columns = plan.all_columns;
  reserve_huge(totals_, columns < kFewColumns ? columns : columns + (1U << 16));
  totals_.resize(plan.columns + 1);
  totals_.resize(columns, {{filled(kCertain), filled(kCertain)}});
  for (uint32_t column = 0; column < columns; ++column) unturned_[column] = column * kColumnLanes;
}

void Lifted::wake(uint32_t degree) {
  const size_t end = checks_.wake(degree);
  for (size_t e = awake_edges_; e < end; ++e) {
    uint32_t& offset = unturned_[plan_.edges[e] / kColumnLanes];
    offset = offset / kLanes * kLanes + (offset - plan_.edges[e]) % kLanes;
    progress_.poll_at(e);
  }
  awake_edges_ = end;
}

void Lifted::sweep(double beta_factor) {
  // The code bits that the last column lacks act as fixed zeros.
  for (uint32_t bit = graph_.code_bits(); bit % kLanes != 0; ++bit) {
    for (ShortRow& row : totals_[bit / kLanes].copy) row.lane[bit % kLanes] = INT16_MAX;
  }
  checks_.sweep(beta_factor, totals_.data(), scratch_);
}

std::vector<uint8_t> Lifted::decisions() const {
  std::vector<uint8_t> bits(size_t{kLanes} * rows_for(graph_.code_bits()));
  for (size_t column = 0; column < bits.size() / kLanes; ++column) {
    const ShortRow row = totals_[column].copy[0];
    for (uint32_t k = 0; k < kLanes; ++k) bits[column * kLanes + k] = row.lane[k] < 0 ? 1 : 0;
  }
  bits.resize(graph_.code_bits());
  return bits;
}

}  // namespace ldgmrd
