#include "ldgmrd/container/tiles/box_grid.h"

#include <algorithm>
#include <utility>

namespace ldgmrd::container {

std::vector<uint32_t> Box::tile_shape() const {
  std::vector<uint32_t> shape;
  for (const uint64_t side : sides) {
    if (side > 1) shape.push_back(static_cast<uint32_t>(side));
  }
  if (shape.empty()) shape.push_back(1);
  return shape;
}

BoxGrid::BoxGrid(Shape shape, Shape parts)
    : shape_(std::move(shape)), parts_(std::move(parts)), strides_(shape_.size(), 1) {
  while (slab_axis_ + 1 < shape_.size() && parts_[slab_axis_] == shape_[slab_axis_]) ++slab_axis_;
  for (size_t a = shape_.size() - 1; a > 0; --a) {
    strides_[a - 1] = strides_[a] * shape_[a];
    if (a > slab_axis_) boxes_in_a_slab_ *= parts_[a];
  }
}

Box BoxGrid::box(uint64_t number) const {
  Box box{Shape(shape_.size()), 1, 0};
  for (size_t a = shape_.size(); a-- > 0; number /= parts_[a]) {
    const uint64_t part = number % parts_[a];
    const uint64_t least = shape_[a] / parts_[a];
    const uint64_t longer = shape_[a] % parts_[a];
    box.sides[a] = least + (part < longer ? 1 : 0);
    box.count *= box.sides[a];
    box.corner += (part * least + std::min(part, longer)) * strides_[a];
  }
  return box;
}

Run BoxGrid::slab_of(uint64_t number) const {
  const Box first = box(number - number % boxes_in_a_slab_);
  return {first.corner, first.sides[slab_axis_] * strides_[slab_axis_]};
}

}  // namespace ldgmrd::container
