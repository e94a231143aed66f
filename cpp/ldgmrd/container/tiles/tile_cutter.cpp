#include "ldgmrd/container/tiles/tile_cutter.h"

#include <algorithm>
#include <utility>

#include "ldgmrd/base/parallel.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/records.h"

namespace ldgmrd::container {
namespace {

// Long runs leave the cache, but spread their tables over more values and code a little better.
// These are log₂ of their lengths, by effort.
constexpr uint32_t kValueRunLog[] = {17, 17, 18, 18, 18, 18, 19, 19, 20};
constexpr uint32_t kBitRunLog[] = {17, 17, 18, 19, 19, 19, 19, 19, 19};

constexpr uint64_t kShortestRow = 16;
constexpr uint64_t kUsualRow = 256;

// The last axes that make a row long enough to have a scale, or else several short rows.
uint32_t row_length_of(const Shape& shape) {
  uint64_t length = 1;
  for (size_t a = shape.size(); a-- > 1;) {
    length *= std::max<uint64_t>(shape[a], 1);
    if (length >= kShortestRow) return static_cast<uint32_t>(std::min<uint64_t>(length, 1U << 31));
  }
  return static_cast<uint32_t>(length * (kUsualRow / length));
}

}  // namespace

TileCutter::TileCutter(ByteSource& entries, const Shape& shape, sources::Stretch whole,
                       std::optional<BoxGrid> grid, const CompressSettings& settings)
    : entries_(entries),
      total_(count_entries(shape)),
      whole_(std::move(whole)),
      grid_(std::move(grid)),
      threads_(settings.threads) {
  const Cuts& cuts = settings.cuts;
  if (grid_) {
    tiles_ = grid_->boxes();
    batch_tiles_ = std::max<uint64_t>(1, 2 * uint64_t{cuts.batch_values} / cuts.box_values);
    return;
  }
  const auto& logs =
      whole_.type.kind() == sources::NumberType::Kind::bit ? kBitRunLog : kValueRunLog;
  const uint64_t usual =
      cuts.block_values != 0 ? cuts.block_values : 1U << logs[settings.effort - 1];
  const uint64_t runs = std::max<uint64_t>(1, (total_ + usual / 2) / usual);
  run_values_ = std::max<uint64_t>(1, ceil_div(total_, runs));
  tiles_ = ceil_div(total_, run_values_);
  batch_tiles_ = std::max<uint64_t>(1, cuts.batch_values / usual);
  whole_.row_length = row_length_of(shape);
}

void TileCutter::restart(bool last) {
  if (taken_ > 0) expect_end();
  entries_.restart(last);
  taken_ = 0;
}

void TileCutter::expect_end() { require_same_length(entries_.read(1).size == 0); }

ByteSpan TileCutter::read(uint64_t count) {
  const ByteSpan data = entries_.read_all(count * whole_.type.bytes(), buffer_);
  require_same_length(data.size == count * whole_.type.bytes());
  return data;
}

std::vector<sources::Stretch> TileCutter::take(uint64_t count) {
  return grid_ ? take_boxes(*grid_, count) : take_runs(count);
}

std::vector<sources::Stretch> TileCutter::take_runs(uint64_t count) {
  const uint64_t first = taken_ * run_values_;
  const uint64_t end = std::min(total_, (taken_ += count) * run_values_);
  const ByteSpan data = read(end - first);
  std::vector<sources::Stretch> runs;
  for (uint64_t at = first; at < end; at += run_values_) {
    sources::Stretch& run = runs.emplace_back(whole_);
    run.data = data.data + (at - first) * whole_.type.bytes();
    run.count = static_cast<uint32_t>(std::min(run_values_, end - at));
    run.first = at;
    if (run.masked != nullptr) run.masked += at;
  }
  return runs;
}

std::vector<sources::Stretch> TileCutter::take_boxes(const BoxGrid& grid, uint64_t count) {
  std::vector<sources::Stretch> boxes(count, whole_);
  if (rooms_.size() < count) rooms_.resize(count);
  for (uint64_t done = 0; done < count;) {
    const uint64_t in_slab = taken_ % grid.boxes_in_a_slab();
    if (in_slab == 0) slab_ = read(grid.slab_of(taken_).count);
    const uint64_t some = std::min(count - done, grid.boxes_in_a_slab() - in_slab);
    parallel_for(some, threads_, {},
                 [&](size_t k) { gather(grid, taken_ + k, rooms_[done + k], boxes[done + k]); });
    done += some;
    taken_ += some;
  }
  return boxes;
}

void TileCutter::gather(const BoxGrid& grid, uint64_t number, Room& room,
                        sources::Stretch& tile) const {
  const Run slab = grid.slab_of(number);
  const Box box = grid.box(number);
  const auto copy = [&](const uint8_t* of_slab, size_t size,
                        Uncleared<uint8_t>& to) -> const uint8_t* {
    if (tiles_ == 1) return of_slab;
    uint8_t* out = to.at_least(box.count * size);
    grid.any_run(box, [&](Run run) {
      out = std::copy_n(of_slab + (run.first - slab.first) * size, run.count * size, out);
      return false;
    });
    return to.data();
  };
  tile.data = copy(slab_.data, tile.type.bytes(), room.entries);
  if (tile.masked != nullptr) tile.masked = copy(tile.masked + slab.first, 1, room.mask);
  tile.count = static_cast<uint32_t>(box.count);
  tile.shape = box.tile_shape();
  tile.row_length = row_length_of({tile.shape.begin(), tile.shape.end()});
}

}  // namespace ldgmrd::container
