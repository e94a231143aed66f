#include "ldgmrd/bp/chain_slices.h"

#include <algorithm>
#include <utility>

namespace ldgmrd {

uint32_t WindowShape::held_bits() const { return std::min(slices, length + 2 * reach) * width; }

ChainSlices::ChainSlices(const Graph& graph, const Block& block, std::vector<double> levels,
                         const WindowShape& shape, const Progress& progress)
    : graph_(graph),
      block_(block),
      levels_(std::move(levels)),
      shape_(shape),
      progress_(progress),
      rows_each_(graph.checks_per_position() / graph.data().lift),
      columns_each_(graph.bits_per_position() / graph.data().lift),
      waiting_(1) {
  const Chain& chain = graph.chain();
  if (!chain.ring) return;
  // Some of the last checks have all their bits beyond the cut, and so belong to the start.
  const uint32_t first = (chain.positions - chain.coupling + 1) * rows_each_;
  for (uint32_t row = first; row < chain.positions * rows_each_; ++row) file_row(row, true);
}

void ChainSlices::file_row(uint32_t row, bool beyond_cut) {
  const GraphData& data = graph_.data();
  const uint32_t begin = data.offsets[row];
  const uint32_t end = data.offsets[row + 1];
  const uint32_t lowest = beyond_cut ? 0 : row / rows_each_ * columns_each_;
  uint32_t count = 0;
  uint32_t last = 0;
  uint32_t last_but_one = 0;
  for (uint32_t e = begin; e < end; ++e) {
    const uint32_t column = data.columns[e];
    progress_.poll_at(e);
    if (column < lowest) continue;
    last_but_one = std::max(last_but_one, std::min(last, column));
    last = std::max(last, column);
    ++count;
  }
  if (count == 0 || (beyond_cut && last >= row / rows_each_ * columns_each_)) return;
  const uint32_t ahead = (count == 1 ? last : last_but_one) * data.lift / shape_.width - slice_;
  if (ahead >= waiting_.size()) waiting_.resize(ahead + 1);
  waiting_[ahead].push_back(row);
}

void ChainSlices::copy_row(uint32_t row, const std::vector<uint8_t>& fixed,
                           SliceChecks& checks) const {
  const GraphData& data = graph_.data();
  const uint32_t lift = data.lift;
  const size_t first = size_t{row} * lift;
  checks.source.insert(checks.source.end(), block_.source + first, block_.source + first + lift);
  if (block_.weights != nullptr) {
    const double level = levels_[row / rows_each_];
    for (size_t a = first; a < first + lift; ++a)
      checks.weights.push_back(level * block_.weights[a]);
  }
  GraphData& part = checks.graph;
  const uint32_t held = part.code_bits / lift;
  for (uint32_t e = data.offsets[row]; e < data.offsets[row + 1]; ++e) {
    const uint32_t column = data.columns[e];
    progress_.poll_at(e);
    if (size_t{column} * lift >= fixed.size()) {
      part.columns.push_back(column % held);
      if (graph_.lifted()) part.shifts.push_back(data.shifts[e]);
      continue;
    }
    const uint32_t shift = graph_.lifted() ? data.shifts[e] : 0;
    for (uint32_t k = 0; k < lift; ++k) {
      checks.source[part.source_bits + k] ^= fixed[column * lift + (k + shift) % lift];
    }
  }
  part.offsets.push_back(static_cast<uint32_t>(part.columns.size()));
  part.source_bits += lift;
}

SliceChecks ChainSlices::next(const std::vector<uint8_t>& fixed) {
  const uint32_t end = (slice_ + 1) * shape_.width;
  for (; position_ < graph_.chain().positions && position_ * graph_.bits_per_position() < end;
       ++position_) {
    for (uint32_t k = 0; k < rows_each_; ++k) file_row(position_ * rows_each_ + k, false);
  }
  SliceChecks checks{
      {0, shape_.held_bits(), graph_.data().lift, {0}, {}, {}, {}}, {}, {}, block_.beta};
  for (const uint32_t row : waiting_.front()) copy_row(row, fixed, checks);
  if (waiting_.size() == 1) waiting_.emplace_back();
  waiting_.pop_front();
  ++slice_;
  return checks;
}

}  // namespace ldgmrd
