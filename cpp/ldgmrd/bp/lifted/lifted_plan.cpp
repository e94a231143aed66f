#include "ldgmrd/bp/lifted/lifted_plan.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

namespace ldgmrd {
namespace {

// How many pieces make the least work of these rows.
uint32_t best_pieces(uint32_t degree, size_t rows, uint32_t columns) {
  // Longer pieces push the kernel's scratch space out of the cache.
  constexpr uint32_t kLongestPiece = 16;
  if (degree <= 2) return 1;
  uint32_t best = kSlots;
  size_t least = std::numeric_limits<size_t>::max();
  // In half steps along a bundle: its start takes one, and so does each level of joining.
  for (uint32_t pieces = 1, overhead = 1; pieces <= kSlots; pieces *= 2, ++overhead) {
    const uint32_t length = (degree + pieces - 1) / pieces;
    // Rows that want more than half of the columns seldom fit together.
    const size_t together = std::clamp(columns / 2 / degree, 1U, kSlots / pieces);
    const size_t work = (rows + together - 1) / together * (2 * length + overhead);
    if (length > kLongestPiece || work >= least) continue;
    least = work;
    best = pieces;
  }
  return best;
}

class Bundler {
 public:
  Bundler(const GraphData& data, LiftedPlan& plan)
      : data_(data), plan_(plan), uses_(plan.columns) {}

  void add_group(uint32_t degree, std::vector<uint32_t>& rows, const Progress& progress) {
    // A bundle takes the first rows that fit, out of this many.
    constexpr size_t kCandidates = 32;
    constexpr uint32_t kBundlesBetweenPolls = 1024;
    const uint32_t pieces = best_pieces(degree, rows.size(), plan_.columns);
    LiftedPlan::Group group{
        degree, pieces, (degree + pieces - 1) / pieces, 0, plan_.slots.size(), plan_.edges.size()};
    for (size_t next = 0; next < rows.size(); ++group.bundles) {
      plan_.slots.resize(plan_.slots.size() + kSlots, LiftedPlan::kNoRow);
      plan_.edges.resize(plan_.edges.size() + size_t{kSlots} * group.length,
                         plan_.columns * kColumnLanes);
      ++bundle_;
      const size_t end = std::min(rows.size(), next + kCandidates);
      for (size_t at = next, slot = 0; at < end && slot < kSlots / pieces; ++at) {
        if (!fits(rows[at])) continue;
        place(rows[at], group, slot++);
        std::rotate(&rows[next], &rows[at], &rows[at] + 1);
        ++next;
      }
      if (bundle_ % kBundlesBetweenPolls == 0) progress.poll();
    }
    plan_.groups.push_back(group);
  }

 private:
  bool fits(uint32_t row) const {
    const uint32_t* columns = data_.columns.data();
    return std::none_of(columns + data_.offsets[row], columns + data_.offsets[row + 1],
                        [&](uint32_t column) { return uses_[column] == bundle_; });
  }

  void place(uint32_t row, const LiftedPlan::Group& group, size_t slot) {
    uint32_t* slots = &plan_.slots[plan_.slots.size() - kSlots];
    uint32_t* edges = &plan_.edges[plan_.edges.size() - size_t{kSlots} * group.length];
    const uint32_t end = data_.offsets[row + 1];
    for (uint32_t e = data_.offsets[row]; slot < kSlots; slot += kSlots / group.pieces) {
      slots[slot] = e == data_.offsets[row] ? row : LiftedPlan::kLaterPiece;
      for (size_t k = 0; k < group.length; ++k, ++e) {
        edges[k * kSlots + slot] = e < end ? offset_of(e) : plan_.all_columns++ * kColumnLanes;
      }
    }
  }

  uint32_t offset_of(uint32_t edge) {
    const uint32_t column = data_.columns[edge];
    uses_[column] = bundle_;
    return column * kColumnLanes + data_.shifts[edge];
  }

  const GraphData& data_;
  LiftedPlan& plan_;
  std::vector<uint32_t> uses_;  // the last bundle to read each column
  uint32_t bundle_ = 0;
};

}  // namespace

void link_rotations(uint32_t* offsets, size_t count, uint8_t* turns) {
  for (size_t e = 0; e < count; ++e) {
    const uint32_t offset = offsets[e];
    const uint32_t shift = offset % kLanes;
    const uint32_t turn = std::exchange(turns[offset / kColumnLanes], static_cast<uint8_t>(shift));
    offsets[e] = offset - shift + (shift - turn) % kLanes;
  }
}

LiftedPlan::LiftedPlan(const Graph& graph, const Progress& progress)
    : LiftedPlan(graph.data(), progress) {
  std::vector<uint8_t> turns(all_columns);
  const size_t count = edges.size() - kLookahead;
  for (size_t e = 0; e < count; e += kRowsBetweenPolls) {
    link_rotations(&edges[e], std::min<size_t>(count - e, kRowsBetweenPolls), turns.data());
    progress.poll();
  }
}

LiftedPlan::LiftedPlan(const GraphData& data, const Progress& progress)
    : columns((rows_for(data.code_bits) + kSlots - 1) / kSlots * kSlots), all_columns(columns + 1) {
  std::map<uint32_t, std::vector<uint32_t>> by_degree;
  for (uint32_t row = 0; row + 1 < data.offsets.size(); ++row) {
    const uint32_t degree = data.offsets[row + 1] - data.offsets[row];
    if (degree > 0) by_degree[degree].push_back(row);
    progress.poll_at(row);
  }
  edges.reserve(data.columns.size() + data.columns.size() / 16 + kLookahead);
  Bundler bundler(data, *this);
  for (auto& [degree, rows] : by_degree) bundler.add_group(degree, rows, progress);
  edges.resize(edges.size() + kLookahead);
}

}  // namespace ldgmrd
