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
constexpr double kLeastAxisSaving = 0.001;
// The largest size of a box, in eighths of the usual one, in order of preference.
constexpr uint64_t kBoxEighths[] = {9, 10, 11, 12, 8, 7, 6};
constexpr uint64_t kFewBoxes = 12;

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

// The bits a value that neighbours along each axis would save.
std::vector<double> probe_axes(ByteSource& entries, const uint8_t* masked, Dtype dtype,
                               const BoxGrid& pieces, const Progress& progress) {
  const sources::NumberType type = number_type_of(dtype);
  const size_t axes = pieces.parts().size();
  std::vector<double> saved(axes);
  Shape votes(axes);
  Bytes buffer;
  entries.restart(false);
  for (uint64_t k = 0; k < pieces.boxes(); ++k) {
    progress.poll();
    const Box piece = pieces.box(k);
    const ByteSpan data = entries.read_all(piece.count * type.bytes(), buffer);
    require_same_length(data.size == piece.count * type.bytes());
    const std::vector<double> found = sources::fields::bits_saved_by_axis(
        type, data.data, masked == nullptr ? nullptr : masked + piece.corner, piece.sides);
    for (size_t a = 0; a < axes; ++a) {
      saved[a] += found[a] / static_cast<double>(pieces.boxes());
      votes[a] += found[a] > 0 ? 1 : 0;
    }
  }
  for (size_t a = 0; a < axes; ++a) {
    if (votes[a] * kPiecesForEachVote < pieces.boxes()) saved[a] = 0;
  }
  return saved;
}

// A cut loses about what neighbours save, for each entry of its face. So the next is always across
// the side that is longest for its saving.
Shape parts_for_tiles(const Shape& shape, Shape parts, const std::vector<double>& saved,
                      uint64_t most) {
  for (Box box; (box = BoxGrid(shape, parts).box(0)).count > most;) {
    const auto gain = [&](size_t a) {
      return static_cast<double>(box.sides[a] - 1) / (saved[a] + kLeastAxisSaving);
    };
    size_t best = 0;
    for (size_t a = 1; a < shape.size(); ++a) best = gain(a) > gain(best) ? a : best;
    parts[best] = std::min(shape[best], parts[best] + 1 + parts[best] / 32);
  }
  return parts;
}

}  // namespace

std::optional<BoxGrid> choose_boxes(ByteSource& entries, const uint8_t* masked, Dtype dtype,
                                    const Shape& shape, const Cuts& cuts,
                                    const Progress& progress) {
  const uint64_t count = count_entries(shape);
  if (count < 2) return std::nullopt;
  const uint64_t slab = std::max<uint64_t>(1, cuts.slab_bytes / size_of(dtype));
  const BoxGrid pieces(shape, parts_for_slabs(shape, slab, 2 * uint64_t{cuts.box_values}));
  const std::vector<double> saved = probe_axes(entries, masked, dtype, pieces, progress);
  if (*std::max_element(saved.begin(), saved.end()) == 0) return std::nullopt;
  const auto boxes_of = [&](uint64_t eighths) {
    const uint64_t most = ceil_div(eighths * cuts.box_values, 8);
    return BoxGrid(shape, parts_for_tiles(shape, parts_for_slabs(shape, slab, slab), saved, most));
  };
  if (2 * count <= 3 * uint64_t{cuts.box_values}) return boxes_of(12);
  // Wide numbers take more memory, which matters where the array is streamed.
  if (size_of(dtype) > 4 && count > slab) return boxes_of(6);
  // A few boxes should be an even number, or else a second thread idles through the last.
  for (const uint64_t eighths : kBoxEighths) {
    BoxGrid grid = boxes_of(eighths);
    if (grid.boxes() % 2 == 0 || grid.boxes() > kFewBoxes) return grid;
  }
  return boxes_of(kBoxEighths[0]);
}

}  // namespace ldgmrd::container
