#include "ldgmrd/sources/corrections/corrections.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "ldgmrd/sources/corrections/step_coder.h"
#include "ldgmrd/sources/marks/marks.h"
#include "ldgmrd/sources/marks/missing_values.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kCheckedChunk = 1024;

// Calls visit(place) for each result that may be past the bound.
template <class Visit>
void for_each_suspect(const Stretch& stretch, const uint8_t* results, double bound,
                      const Visit& visit) {
  const NumberType& type = stretch.type;
  // A double does not hold every integer.
  const bool wide = type.kind() != NumberType::Kind::floating && type.bytes() == 8;
  const double safe = wide ? 0 : bound;
  std::array<double, kCheckedChunk> values{};
  std::array<double, kCheckedChunk> got{};
  std::array<uint32_t, kCheckedChunk> suspects{};
  for (uint32_t first = 0; first < stretch.count; first += kCheckedChunk) {
    const uint32_t count = std::min(kCheckedChunk, stretch.count - first);
    type.widen(stretch.data + size_t{first} * type.bytes(), count, values.data());
    type.widen(results + size_t{first} * type.bytes(), count, got.data());
    uint32_t found = 0;
    for (uint32_t k = 0; k < count; ++k) {
      suspects[found] = first + k;
      found += std::abs(values[k] - got[k]) < safe ? 0 : 1;
    }
    for (uint32_t k = 0; k < found; ++k) visit(suspects[k]);
  }
}

// A byte for each entry that has no step to code, in `room` if need be.
const uint8_t* without_steps(const uint8_t* holes, const Marks& exact, uint32_t count,
                             std::vector<uint8_t>& room) {
  if (holes == nullptr || exact.holes() == nullptr) return holes == nullptr ? exact.holes() : holes;
  room.resize(count);
  std::transform(holes, holes + count, exact.holes(), room.begin(), std::bit_or<>());
  return room.data();
}

}  // namespace

void write_corrections(Writer& writer, const MarkedTile& tile, const Stride& stride, Ranks limits,
                       uint8_t* results, const Progress& progress) {
  const Stretch& stretch = tile.stretch;
  const NumberType type = stretch.type;
  const ErrorBound bound = tile.bound.value_or(ErrorBound(type, HUGE_VAL));
  const uint8_t* holes = tile.marks.holes();
  progress.poll();
  std::vector<int64_t> steps;
  Marks exact;
  for_each_suspect(stretch, results, bound.size(), [&](uint32_t place) {
    if (holes != nullptr && holes[place] != 0) return;
    const uint64_t pattern = type.load(stretch.data, place);
    const uint64_t result = type.load(results, place);
    if (bound.allows(pattern, result)) return;
    const int64_t count = stride.steps(result, pattern);
    const uint64_t moved = count == 0 ? result : stride.moved(result, count, limits);
    const uint64_t rank = type.rank(moved);
    if (bound.allows(pattern, moved) && is_within(tile.rest.ends, rank) &&
        !is_among(tile.missing, rank)) {
      steps.resize(stretch.count);
      steps[place] = count;
      type.store(results, place, moved);
    } else {
      exact.keep_entry(stretch, place);
    }
  });
  if (steps.empty() && exact.holes() == nullptr) return write_no_corrections(writer);
  progress.poll();
  writer.bits(1, 1);
  exact.finish(stretch);
  exact.write(writer, stretch);
  exact.stamp(type, results);
  writer.bits(steps.empty() ? 0 : 1, 1);
  if (steps.empty()) return;
  stride.write(writer);
  std::vector<uint8_t> room;
  write_steps(writer, TileGrid(stretch.count, stretch.shape, 0),
              without_steps(holes, exact, stretch.count, room), steps);
}

void read_corrections(Reader& reader, const NumberType& type, uint32_t count,
                      const std::vector<uint32_t>& shape, const uint8_t* holes, Ranks limits,
                      uint8_t* results) {
  if (reader.bits(1) == 0) return;
  const Marks exact = Marks::read(reader, type, count, shape);
  exact.stamp(type, results);
  if (reader.bits(1) == 0) return;
  const Stride stride = Stride::read(reader, type);
  std::vector<uint8_t> room;
  const std::vector<int64_t> steps =
      read_steps(reader, TileGrid(count, shape, 0), without_steps(holes, exact, count, room));
  for (uint32_t place = 0; place < count; ++place) {
    if (steps[place] == 0) continue;
    type.store(results, place, stride.moved(type.load(results, place), steps[place], limits));
  }
}

}  // namespace ldgmrd::sources
