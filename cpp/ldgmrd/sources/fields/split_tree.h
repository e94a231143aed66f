// The transform of a field: a tree of splits, whose leaves are bands of coefficients.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/fields/wavelet_split.h"

namespace ldgmrd::sources::fields {

constexpr size_t kMostBands = 4096;

using Doubles = Uncleared<double>;

struct Node {
  Shape shape;
  size_t offset = 0;   // of its values, among those of all bands
  uint32_t depth = 0;  // below the root
  uint32_t low = 0;    // the index of its low half, which the high one follows; 0 for a band
  Split split{};
};

class SplitTree {
 public:
  explicit SplitTree(const Shape& shape) : nodes_{{shape}} {}

  // A node's halves come after it.
  const std::vector<Node>& nodes() const { return nodes_; }
  size_t bands() const { return (nodes_.size() + 1) / 2; }
  // Makes two bands of one, and gives the index of the low one.
  uint32_t add_split(uint32_t node, const Split& split);

  // Each works in place, and spoils `spare`, which is as large.
  void forward(Reals values, Reals spare, const Progress& progress) const;
  void inverse(Reals values, Reals spare, const Progress& progress) const;

  void write(Writer& writer, uint32_t node = 0) const;
  static SplitTree read(Reader& reader, const Shape& shape);

 private:
  void read_node(Reader& reader, uint32_t node);

  std::vector<Node> nodes_;
};

}  // namespace ldgmrd::sources::fields
