// The order in which the lifted kernel visits a graph. It depends on the graph alone.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/lifted/lifted_kernels.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// A column is a DoubledRow. An offset counts lanes from the first one: 32 × column + rotation.
constexpr uint32_t kColumnLanes = 2 * kLanes;

struct LiftedPlan {
  // What a slot holds, if not the first piece of a row.
  static constexpr uint32_t kNoRow = UINT32_MAX;
  static constexpr uint32_t kLaterPiece = UINT32_MAX - 1;

  // The bundles of the rows of one degree. Each row is cut into 1, 2, 4 or 8 pieces, which lie
  // kSlots / pieces slots apart. Edge k of slot s is edge k × kSlots + s of its bundle.
  struct Group {
    uint32_t degree;
    uint32_t pieces;
    uint32_t length;  // of a piece
    uint32_t bundles;
    size_t first_slot;
    size_t first_edge;

    size_t end_edge() const { return first_edge + size_t{kSlots} * bundles * length; }
  };

  LiftedPlan(const Graph& graph, const Progress& progress);
  // One whose rotations are still the graph's shifts, and wait for link_rotations().
  static LiftedPlan unlinked(const GraphData& data, const Progress& progress) {
    return {data, progress};
  }

  // The graph's columns, rounded up to whole bundles. One more follows for the empty slots, and
  // then one of certain zeros for each edge that only fills a piece up.
  uint32_t columns;
  uint32_t all_columns;
  std::vector<Group> groups;    // by rising degree
  std::vector<uint32_t> slots;  // the row of each
  // The offset that each edge reads. A column starts a sweep unturned and is written back as it was
  // read, so a rotation counts from the column's last one.
  std::vector<uint32_t> edges;

 private:
  LiftedPlan(const GraphData& data, const Progress& progress);
};

// Makes the rotation of each offset count from how its column is turned, and keeps track of that.
void link_rotations(uint32_t* offsets, size_t count, uint8_t* turns);

}  // namespace ldgmrd
