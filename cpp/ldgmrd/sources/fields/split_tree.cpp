#include "ldgmrd/sources/fields/split_tree.h"

#include <algorithm>

namespace ldgmrd::sources::fields {
namespace {

std::vector<uint32_t> splittable_axes(const Shape& shape) {
  std::vector<uint32_t> axes;
  for (uint32_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] > 1) axes.push_back(axis);
  }
  return axes;
}

// A node's values are in `here`, and those of its halves in `other`. Bands belong in `home`.
struct TreeWalk {
  const std::vector<Node>& nodes;
  Reals home;
  const Progress& progress;
  Splitter splitter{};

  void down(const Node& node, Reals here, Reals other) {
    const Reals own = here + node.offset;
    if (node.low == 0) {
      if (here.data != home.data) own.copy_to(home + node.offset, volume(node.shape));
      return;
    }
    progress.poll();
    splitter.split(node.shape, node.split, own, other + node.offset);
    for (uint32_t half = 0; half < 2; ++half) down(nodes[node.low + half], other, here);
  }

  void up(const Node& node, Reals here, Reals other) {
    const Reals own = here + node.offset;
    if (node.low == 0) {
      if (here.data != home.data) (home + node.offset).copy_to(own, volume(node.shape));
      return;
    }
    for (uint32_t half = 0; half < 2; ++half) up(nodes[node.low + half], other, here);
    progress.poll();
    splitter.join(node.shape, node.split, other + node.offset, own);
  }
};

}  // namespace

uint32_t SplitTree::add_split(uint32_t node, const Split& split) {
  const Node whole = nodes_[node];
  nodes_[node].low = static_cast<uint32_t>(nodes_.size());
  nodes_[node].split = split;
  const Shape low = half_shape(whole.shape, split.axis, false);
  nodes_.push_back({low, whole.offset, whole.depth + 1});
  nodes_.push_back(
      {half_shape(whole.shape, split.axis, true), whole.offset + volume(low), whole.depth + 1});
  return nodes_[node].low;
}

void SplitTree::forward(Reals values, Reals spare, const Progress& progress) const {
  TreeWalk{nodes_, values, progress}.down(nodes_[0], values, spare);
}

void SplitTree::inverse(Reals values, Reals spare, const Progress& progress) const {
  TreeWalk{nodes_, values, progress}.up(nodes_[0], values, spare);
}

void SplitTree::write(Writer& writer, uint32_t node) const {
  const Node& whole = nodes_[node];
  const std::vector<uint32_t> axes = splittable_axes(whole.shape);
  if (axes.empty()) return;
  writer.bits(whole.low != 0 ? 1 : 0, 1);
  if (whole.low == 0) return;
  writer.bits(std::find(axes.begin(), axes.end(), whole.split.axis) - axes.begin(),
              bit_length(axes.size() - 1));
  writer.bits(whole.split.filter, bit_length(kFilters - 1));
  if (whole.split.filter == 0) writer.bits(whole.split.angle, bit_length(kAngles - 1));
  if (can_wrap(whole.shape, whole.split)) writer.bits(whole.split.wraps ? 1 : 0, 1);
  for (uint32_t half = 0; half < 2; ++half) write(writer, whole.low + half);
}

SplitTree SplitTree::read(Reader& reader, const Shape& shape) {
  SplitTree tree(shape);
  tree.read_node(reader, 0);
  return tree;
}

void SplitTree::read_node(Reader& reader, uint32_t node) {
  const std::vector<uint32_t> axes = splittable_axes(nodes_[node].shape);
  if (axes.empty() || reader.bits(1) == 0) return;
  const uint64_t choice = reader.bits(bit_length(axes.size() - 1));
  if (choice >= axes.size()) invalid("a field is split along an axis that it lacks");
  if (bands() == kMostBands) invalid("a field has too many bands");
  Split split{axes[choice], static_cast<uint32_t>(reader.bits(bit_length(kFilters - 1)))};
  if (split.filter == 0) split.angle = static_cast<uint32_t>(reader.bits(bit_length(kAngles - 1)));
  split.wraps = can_wrap(nodes_[node].shape, split) && reader.bits(1) == 1;
  const uint32_t low = add_split(node, split);
  for (uint32_t half = 0; half < 2; ++half) read_node(reader, low + half);
}

}  // namespace ldgmrd::sources::fields
