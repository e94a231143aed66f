#include "ldgmrd/container/selection.h"

#include <algorithm>
#include <cstring>

#include "ldgmrd/container/records.h"

namespace ldgmrd::container {

uint64_t Selection::Axis::below(uint64_t index) const {
  return index <= start ? 0 : std::min(count, ceil_div(index - start, step));
}

Selection::Selection(const Shape& array, const std::vector<IndexRange>& ranges)
    : total_(count_entries(array)), axes_{{1, 0, 1, 1}} {
  require(ranges.size() <= array.size(), "there are ", ranges.size(), " ranges for ", array.size(),
          " axes");
  for (size_t a = 0; a < array.size(); ++a) {
    const IndexRange range = a < ranges.size() ? ranges[a] : IndexRange{};
    require(range.step > 0, "a step must not be 0");
    const uint64_t side = array[a];
    Axis axis{side, std::min(range.start, side), range.step, side};
    axis.count = axis.below(std::min(range.stop, side));
    if (axis.count <= 1) axis.step = 1;
    shape_.push_back(axis.count);
    Axis& last = axes_.back();
    if (last.count == 1 || (last.step == 1 && axis.count == side)) {
      last = {last.side * side, last.start * side + axis.start, axis.step, last.count * axis.count};
    } else {
      axes_.push_back(axis);
    }
  }
  count_ = count_entries(shape_);
}

uint64_t Selection::rank(uint64_t place) const {
  if (place >= total_ || count_ == 0) return count_;
  if (count_ == total_) return place;
  uint64_t before = 0;
  uint64_t stride = total_;
  uint64_t picked = count_;
  for (const Axis& axis : axes_) {
    stride /= axis.side;
    picked /= axis.count;
    const uint64_t index = place / stride;
    const uint64_t below = axis.below(index);
    before += below * picked;
    if (below == axis.count || index != axis.start + below * axis.step) break;
    place %= stride;
  }
  return before;
}

void Selection::copy(uint64_t first, uint64_t count, const uint8_t* run, size_t size,
                     uint8_t* out) const {
  if (count_ == 0) return;
  if (count_ == total_) {
    std::memcpy(out, run, count * size);
    return;
  }
  const Axis& last = axes_.back();
  uint64_t done = rank(first);
  for (uint64_t place = first; place < first + count;) {
    const uint64_t column = place % last.side;
    const uint64_t end = std::min(first + count, place - column + last.side);
    const uint64_t picked = rank(end) - done;
    if (picked > 0) {
      const uint64_t skipped = last.start + last.below(column) * last.step - column;
      const uint8_t* from = run + (place - first + skipped) * size;
      if (last.step == 1) {
        std::memcpy(out, from, picked * size);
      } else {
        for (uint64_t k = 0; k < picked; ++k) {
          std::memcpy(out + k * size, from + k * last.step * size, size);
        }
      }
    }
    out += picked * size;
    done += picked;
    place = end;
  }
}

}  // namespace ldgmrd::container
