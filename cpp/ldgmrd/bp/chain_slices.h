// The checks of a chain in the order in which a moving window needs them.
//
// The code bits are cut into slices of equal width. A check says next to nothing while two of its
// bits lie ahead of the window, and nothing new once all but one are fixed. So it belongs to the
// slice of its last bit but one, and is swept only while the window holds that slice.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// An engine holds the window's slices, and those that their checks reach, in a circular buffer.
struct WindowShape {
  uint32_t width;   // of a slice, in code bits
  uint32_t length;  // of the window, in slices
  uint32_t reach;   // of a slice's checks to either side, in slices
  uint32_t slices;  // of the chain

  uint32_t held_bits() const;
  // Where the buffer holds the first code bit of a slice.
  uint32_t place(uint32_t slice) const { return slice * width % held_bits(); }
};

// The checks of one slice as a problem of their own, on the code bits of the buffer.
struct SliceChecks {
  GraphData graph;
  std::vector<uint8_t> source;  // plus the code bits that were fixed already, which `graph` lacks
  std::vector<double> weights;  // empty if the block has none
  double beta;

  Block block() const { return {source.data(), weights.empty() ? nullptr : weights.data(), beta}; }
};

class ChainSlices {
 public:
  // A ring is cut open before its first code bit. The checks across the cut come last, and the bits
  // that they have beyond it must be fixed by then. If the block has weights, `levels` has a
  // factor on them for each position.
  ChainSlices(const Graph& graph, const Block& block, std::vector<double> levels,
              const WindowShape& shape, const Progress& progress);

  // Those of the next slice, given the code bits that are fixed so far.
  SliceChecks next(const std::vector<uint8_t>& fixed);

 private:
  void file_row(uint32_t row, bool beyond_cut);
  void copy_row(uint32_t row, const std::vector<uint8_t>& fixed, SliceChecks& checks) const;

  const Graph& graph_;
  Block block_;
  std::vector<double> levels_;
  WindowShape shape_;
  Progress progress_;
  uint32_t rows_each_;     // of a position
  uint32_t columns_each_;  // likewise
  uint32_t slice_ = 0;
  uint32_t position_ = 0;                      // the first whose rows are not filed
  std::deque<std::vector<uint32_t>> waiting_;  // the rows of each slice from slice_ on
};

}  // namespace ldgmrd
