#include "ldgmrd/sources/marks/ringing_values.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ldgmrd/base/random.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kStepSample = 512;
constexpr size_t kLargeStepOneIn = 10;
constexpr double kSpikeInLargeSteps = 24;
constexpr uint32_t kSpikeChunk = 1024;
constexpr uint32_t kEntriesForEachSpike = 32;

constexpr size_t kFrequentOneIn = 64;
// A rarer value is worth a mark only if it is scattered, so that its mask takes a bit an entry.
constexpr size_t kRegionOneIn = 6;
constexpr size_t kFrequentOverNext = 3;

// A difference between neighbours in a row that few exceed, of those that differ.
double large_step(const MarkedTile& tile) {
  const Stretch& stretch = tile.stretch;
  const NumberType& type = stretch.type;
  const uint8_t* holes = tile.marks.holes();
  Random random(0);
  std::vector<double> steps;
  for (uint32_t k = 0; k < kStepSample; ++k) {
    const uint32_t place = random.below(stretch.count - 1);
    if (holes != nullptr && (holes[place] != 0 || holes[place + 1] != 0)) continue;
    const double step =
        type.value(type.load(stretch.data, place)) - type.value(type.load(stretch.data, place + 1));
    if (step != 0) steps.push_back(std::abs(step));
  }
  if (steps.empty()) return HUGE_VAL;
  const auto large = steps.end() - 1 - static_cast<ptrdiff_t>(steps.size() / kLargeStepOneIn);
  std::nth_element(steps.begin(), large, steps.end());
  return *large;
}

// From the neighbours before and after it along the last three axes, bar one.
bool stands_out(const MarkedTile& tile, const TileGrid& grid, uint32_t place, double height) {
  const NumberType& type = tile.stretch.type;
  const uint8_t* holes = tile.marks.holes();
  const auto has_value = [&](int64_t at) {
    return at >= 0 && at < grid.count && (holes == nullptr || holes[at] == 0);
  };
  const auto value_at = [&](int64_t at) { return type.value(type.load(tile.stretch.data, at)); };
  if (!has_value(place)) return false;
  int above = 0;
  int below = 0;
  int seen = 0;
  for (const int64_t stride : {1U, grid.row, grid.plane}) {
    for (const int64_t other : {place - stride, place + stride}) {
      if (stride == 0 || !has_value(other)) continue;
      ++seen;
      above += value_at(place) - value_at(other) > height ? 1 : 0;
      below += value_at(other) - value_at(place) > height ? 1 : 0;
    }
  }
  return std::max(above, below) >= std::max(2, seen - 1);
}

}  // namespace

void mark_spikes(MarkedTile& tile, double least, double most) {
  const Stretch& stretch = tile.stretch;
  const double height = std::max(least, kSpikeInLargeSteps * large_step(tile));
  if (height >= tile.greatest() - tile.least()) return;
  most = std::min(most, static_cast<double>(tile.rest.count) / kEntriesForEachSpike);
  const TileGrid grid(stretch.count, stretch.shape, 0);
  std::vector<uint32_t> spikes;
  std::array<double, kSpikeChunk + 1> values{};
  for (uint32_t first = 0; first + 1 < stretch.count; first += kSpikeChunk) {
    const uint32_t count = std::min(kSpikeChunk + 1, stretch.count - first);
    stretch.type.widen(stretch.data + size_t{first} * stretch.type.bytes(), count, values.data());
    for (uint32_t k = 1; k < count; ++k) {
      if (!(std::abs(values[k] - values[k - 1]) > height)) continue;
      for (const uint32_t place : {first + k - 1, first + k}) {
        if ((spikes.empty() || spikes.back() != place) && stands_out(tile, grid, place, height))
          spikes.push_back(place);
      }
    }
    if (static_cast<double>(spikes.size()) > most) return;
  }
  for (const uint32_t place : spikes) tile.marks.keep_entry(stretch, place);
  if (!spikes.empty()) tile.finish_marks();
}

std::optional<MarkedTile> without_frequent_value(const MarkedTile& tile) {
  const std::vector<uint64_t>& sample = tile.sample;
  uint64_t commonest = 0;
  size_t most = 0;
  size_t next = 0;
  for (size_t at = 0, end = 0; at < sample.size(); at = end) {
    while (end < sample.size() && sample[end] == sample[at]) ++end;
    next = std::max(next, std::min(most, end - at));
    if (end - at > most) commonest = sample[at];
    most = std::max(most, end - at);
  }
  if (most <= sample.size() / kFrequentOneIn || most <= kFrequentOverNext * (next + 1)) {
    return std::nullopt;
  }
  MarkedTile marked = tile;
  marked.marks.keep(marked.stretch, {commonest, commonest});
  marked.finish_marks();
  const bool scattered =
      marked.marks.bits() - tile.marks.bits() > tile.rest.count - marked.rest.count;
  if (most <= sample.size() / kRegionOneIn && !scattered) return std::nullopt;
  return marked;
}

}  // namespace ldgmrd::sources
