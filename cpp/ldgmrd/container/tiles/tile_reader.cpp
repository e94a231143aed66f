#include "ldgmrd/container/tiles/tile_reader.h"

#include "ldgmrd/base/huge_pages.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/first_opening.h"
#include "ldgmrd/container/tiles/recorded_errors.h"
#include "ldgmrd/container/tiles/tile_records.h"
#include "ldgmrd/sources/coded_block.h"

namespace ldgmrd::container {
namespace {

// A batch ends with a slab, once it has this many entries for each thread. Where their memory is
// there anyway, more make the threads wait for each other less often.
constexpr uint64_t kHeldForEachThread = 1U << 20;
constexpr uint64_t kPlacedForEachThread = 1U << 24;
constexpr uint64_t kTilesForEachThread = 2;

struct StoredTile {
  Run slab;  // which for a run is itself
  std::optional<Box> box;
  Bytes payload{};

  uint64_t count() const { return box ? box->count : slab.count; }
};

class TileReader final : public ContainerReader {
 public:
  explicit TileReader(Start start) : ContainerReader(std::move(start)) {
    TileOpening opening = records_.version() == 2 ? TileOpening{read_first_opening(records_)}
                                                  : read_tile_opening(records_);
    info_ = std::move(opening.info);
    info_.entries = count_entries(info_.form.shape.value_or(Shape{}));
    grid_ = std::move(opening.grid);
    only_tile_ = std::move(opening.only_tile);
    if (grid_) info_.tile_shape = grid_->box(0).sides;
  }

 private:
  void pass(Destination* destination, bool thorough) override {
    const uint64_t total = info_.entries;
    const bool placed = destination != nullptr && !destination->holds_a_batch();
    const uint64_t enough = threads_ * (placed ? kPlacedForEachThread : kHeldForEachThread);
    uint64_t waiting = 0;
    for (uint64_t done = 0, number = 0; done < total; ++number) {
      progress_.poll();
      const TileHeader header =
          only_tile_ ? TileHeader{static_cast<uint32_t>(total), 0} : read_tile_header(records_);
      if (done + header.count > total) invalid("it holds more than ", total, " values");
      StoredTile tile{{done, header.count}, std::nullopt};
      if (grid_) tile = {grid_->slab_of(number), grid_->box(number)};
      if (tile.count() != header.count) invalid("a tile is not as large as its box");
      done += header.count;
      if (destination != nullptr ? touches(destination->selection(), tile) : thorough) {
        tile.payload = only_tile_
                           ? *only_tile_
                           : records_.take(header.bytes, info_.version == 2 ? "block" : "tile");
        waiting += header.count;
        batch_.push_back(std::move(tile));
      } else if (!only_tile_) {
        records_.skip_to(records_.offset() + header.bytes + kChecksumBytes);
      }
      const bool ends_a_slab = !grid_ || (number + 1) % grid_->boxes_in_a_slab() == 0;
      if (ends_a_slab && waiting >= enough && batch_.size() >= kTilesForEachThread * threads_) {
        decode_batch(destination);
        waiting = 0;
      }
    }
    // So that a container which is cut short costs no more decoding.
    if (!only_tile_) read_tile_end(records_, info_);
    decode_batch(destination);
  }

  // Calls visit(run) for each of a tile's, until it returns true.
  template <class Visit>
  bool any_run(const StoredTile& tile, const Visit& visit) const {
    return grid_ && tile.box ? grid_->any_run(*tile.box, visit) : visit(tile.slab);
  }

  bool touches(const Selection& selection, const StoredTile& tile) const {
    const auto holds_any = [&](Run run) { return selection.count_in(run.first, run.count) > 0; };
    return holds_any(tile.slab) && any_run(tile, holds_any);
  }

  void decode_batch(Destination* destination) {
    if (batch_.empty()) return;
    const Run last = batch_.back().slab;
    if (destination != nullptr) {
      destination->begin_batch(batch_.front().slab.first, last.first + last.count);
    }
    parallel_for(batch_.size(), threads_, progress_,
                 [&](size_t k) { decode_one(batch_[k], destination); });
    if (destination != nullptr) destination->end_batch();
    batch_.clear();
  }

  void decode_one(const StoredTile& tile, const Destination* destination) const {
    const auto count = static_cast<uint32_t>(tile.count());
    const size_t size = size_of(info_.dtype());
    const bool is_run = count == tile.slab.count && !info_.masked;
    uint8_t* room =
        destination != nullptr && is_run ? destination->room_for(tile.slab.first, count) : nullptr;
    const Uncleared<uint8_t> entries(room == nullptr ? count * size : 0);
    Bytes masked(info_.masked ? count : 0);
    uint8_t* out = room == nullptr ? entries.data() : room;
    const Bytes& payload = tile.payload;
    const sources::NumberType type = number_type_of(coded_dtype_of(info_));
    if (info_.version == 2) {
      sources::decode_block(payload.data(), payload.size(), type, count, info_.seed, out);
    } else {
      sources::decode_tile(payload.data(), payload.size(), type, count,
                           tile.box ? tile.box->tile_shape() : std::vector<uint32_t>{}, info_.seed,
                           out, info_.masked ? masked.data() : nullptr);
    }
    if (info_.source == SourceKind::bits && size > 1) widen_bits(info_.dtype(), out, count);
    if (info_.masked && info_.dtype() == Dtype::boolean) {
      for (uint32_t k = 0; k < count; ++k) out[k] = out[k] != 0 ? 1 : 0;
    }
    if (destination == nullptr || room != nullptr) return;
    uint64_t done = 0;
    any_run(tile, [&](Run run) {
      destination->put(run.first, run.count, out + done * size,
                       info_.masked ? &masked[done] : nullptr);
      done += run.count;
      return false;
    });
  }

  std::optional<BoxGrid> grid_;
  std::optional<Bytes> only_tile_;
  std::vector<StoredTile> batch_;
};

}  // namespace

std::unique_ptr<ContainerReader> tile_reader(ContainerReader::Start start) {
  return std::make_unique<TileReader>(std::move(start));
}

}  // namespace ldgmrd::container
