#include "ldgmrd/container/tiles/box_choice.h"

#include <algorithm>

#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/records.h"
#include "ldgmrd/sources/fields/memory_probe.h"

namespace ldgmrd::container {
namespace {

constexpr uint64_t kLeastProbedLayers = 8;
// An axis has memory if one probed piece in so many has it. The others may be land, or padding.
constexpr uint64_t kPiecesForEachVote = 8;
constexpr uint64_t kChannels = 4;  // So short an axis is not cut for lack of memory.

// The fewest parts that make slabs of at most `most` entries, or if those can be had within it, of
// `wanted` entries and a few layers.
Shape parts_for_slabs(const Shape& shape, uint64_t most, uint64_t wanted) {
  Shape parts(shape.size(), 1);
  uint64_t layer = count_entries(shape);
  for (size_t a = 0; a < shape.size(); ++a) {
    layer /= shape[a];
    const uint64_t layers = std::min(most / layer, std::max(wanted / layer, kLeastProbedLayers));
    parts[a] = ceil_div(shape[a], std::max<uint64_t>(layers, 1));
    if (layers > 0) break;
  }
  return parts;
}

std::vector<bool> probe_axes(ByteSource& entries, Dtype dtype, const Shape& shape,
                             const BoxGrid& pieces, const Progress& progress) {
  const sources::NumberType type = number_type_of(dtype);
  Shape votes(shape.size());
  Bytes buffer;
  entries.restart(false);
  for (uint64_t k = 0; k < pieces.boxes(); ++k) {
    progress.poll();
    const Box piece = pieces.box(k);
    const ByteSpan data = entries.read_all(piece.count * type.bytes(), buffer);
    require_same_length(data.size == piece.count * type.bytes());
    const std::vector<bool> found = sources::fields::axes_with_memory(type, data.data, piece.sides);
    for (size_t a = 0; a < shape.size(); ++a) votes[a] += found[a] ? 1 : 0;
  }
  std::vector<bool> memory(shape.size());
  for (size_t a = 0; a < shape.size(); ++a) {
    memory[a] = votes[a] * kPiecesForEachVote >= pieces.boxes();
  }
  return memory;
}

// Axes without memory are cut first, and then always the longest side.
Shape parts_for_tiles(const Shape& shape, Shape parts, const std::vector<bool>& memory,
                      uint64_t most) {
  const auto largest = [&] { return BoxGrid(shape, parts).box(0); };
  for (size_t a = 0; a < shape.size(); ++a) {
    const Box box = largest();
    if (memory[a] || shape[a] <= kChannels || box.count <= most) continue;
    parts[a] = ceil_div(shape[a], std::max<uint64_t>(1, most / (box.count / box.sides[a])));
  }
  for (Box box = largest(); box.count > most; box = largest()) {
    const auto longest = std::max_element(box.sides.begin(), box.sides.end()) - box.sides.begin();
    parts[longest] = std::min(shape[longest], parts[longest] + 1 + parts[longest] / 32);
  }
  return parts;
}

}  // namespace

std::optional<BoxGrid> choose_boxes(ByteSource& entries, Dtype dtype, const Shape& shape,
                                    const Cuts& cuts, const Progress& progress) {
  const uint64_t count = count_entries(shape);
  if (count < 2) return std::nullopt;
  const uint64_t slab = std::max<uint64_t>(1, cuts.slab_bytes / size_of(dtype));
  const BoxGrid pieces(shape, parts_for_slabs(shape, slab, 2 * uint64_t{cuts.box_values}));
  const std::vector<bool> memory = probe_axes(entries, dtype, shape, pieces, progress);
  if (std::find(memory.begin(), memory.end(), true) == memory.end()) return std::nullopt;
  const uint64_t most =
      cuts.box_values + cuts.box_values / (2 * count <= 3 * uint64_t{cuts.box_values} ? 2 : 8);
  return BoxGrid(shape, parts_for_tiles(shape, parts_for_slabs(shape, slab, slab), memory, most));
}

}  // namespace ldgmrd::container
