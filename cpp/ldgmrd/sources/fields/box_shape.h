#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ldgmrd::sources::fields {

// The sides of a box in C order. It has at least one value, and any number of axes.
using Shape = std::vector<uint32_t>;

// A side below this is a poor one to run along.
constexpr uint32_t kShortSide = 8;

// Of the axes from `first` on.
inline size_t volume(const Shape& shape, size_t first = 0) {
  size_t product = 1;
  for (size_t axis = first; axis < shape.size(); ++axis) product *= shape[axis];
  return product;
}

}  // namespace ldgmrd::sources::fields
