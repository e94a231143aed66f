#include "ldgmrd/bp/lifted/lifted_window.h"

#include <algorithm>

namespace ldgmrd {

LiftedWindow::Slice::Slice(const SliceChecks& from, bool even, const Progress& progress)
    : plan(LiftedPlan::unlinked(from.graph, progress)),
      offsets(plan.edges.begin(), plan.edges.end() - kLookahead),
      checks(plan, from.block(), from.graph.source_bits, even, progress) {
  checks.wake(UINT32_MAX);
}

LiftedWindow::LiftedWindow(const Graph& graph, const Block& block, uint32_t held_bits,
                           const Progress& progress)
    : progress_(progress),
      even_(is_even(block, graph.source_bits())),
      columns_(held_bits / kLanes),
      totals_(columns_ + 1),
      unturned_(columns_) {}

void LiftedWindow::admit(const SliceChecks& checks) {
  slices_.emplace_back(checks, even_, progress_);
  linked_ = false;
}

void LiftedWindow::retire() {
  slices_.pop_front();
  linked_ = false;
}

// A rotation counts from the column's last visit, so all depend on which slices are swept.
void LiftedWindow::link_slices() {
  const uint32_t first_filler = (columns_ + 1) * kColumnLanes;
  uint32_t fillers = 0;  // of the slices before
  std::vector<uint8_t> turns(columns_ + 1);
  for (Slice& slice : slices_) {
    std::vector<uint32_t>& edges = slice.plan.edges;
    std::transform(slice.offsets.begin(), slice.offsets.end(), edges.begin(), [&](uint32_t offset) {
      return offset < first_filler ? offset : offset + fillers * kColumnLanes;
    });
    fillers += slice.plan.all_columns - (columns_ + 1);
    turns.resize(columns_ + 1 + fillers);
    link_rotations(edges.data(), slice.offsets.size(), turns.data());
    progress_.poll();
  }
  totals_.resize(columns_ + 1);
  totals_.resize(turns.size(), {{filled(kCertain), filled(kCertain)}});
  for (uint32_t column = 0; column < columns_; ++column) {
    unturned_[column] = column * kColumnLanes + (kLanes - turns[column]) % kLanes;
  }
  linked_ = true;
}

void LiftedWindow::sweep(const double* beta_factors) {
  if (!linked_) link_slices();
  for (Slice& slice : slices_) slice.checks.sweep(*beta_factors++, totals_.data(), scratch_);
}

void LiftedWindow::unturn(uint32_t first, uint32_t count) {
  LDGMRD_SHORT_KERNEL(unturn_totals)(totals_.data(), &unturned_[first / kLanes], count / kLanes);
}

void LiftedWindow::fix(uint32_t first, uint32_t count, uint8_t* bits) {
  for (uint32_t column = first / kLanes; column < (first + count) / kLanes; ++column) {
    ShortRow row = totals_[column].copy[0];
    for (int16_t& total : row.lane) {
      *bits++ = total < 0 ? 1 : 0;
      total = total < 0 ? -INT16_MAX : INT16_MAX;
    }
    totals_[column] = {{row, row}};
  }
}

}  // namespace ldgmrd
