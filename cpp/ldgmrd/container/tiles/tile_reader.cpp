#include "ldgmrd/container/tiles/tile_reader.h"

#include "ldgmrd/base/parallel.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/first_opening.h"
#include "ldgmrd/sources/coded_block.h"

namespace ldgmrd::container {
namespace {

constexpr size_t kTilesForEachThread = 4;

struct StoredTile {
  uint64_t first;
  uint32_t count;
  Bytes payload;
};

class TileReader final : public ContainerReader {
 public:
  explicit TileReader(Start start) : ContainerReader(std::move(start)) {
    info_ = read_first_opening(records_);
  }

 private:
  void pass(Destination* destination, bool thorough) override {
    const uint64_t total = count_entries(info_.form.shape.value_or(Shape{}));
    while (info_.entries < total) {
      progress_.poll();
      const Bytes header = records_.take(6, "block header");
      const auto count = static_cast<uint32_t>(field_at(header, 0, 3));
      const uint64_t size = field_at(header, 3, 3);
      if (count == 0 || count > sources::kMaxBlockValues) {
        invalid("a block of ", count, " values is empty or past the limit");
      }
      if (info_.entries + count > total) invalid("it holds more than ", total, " values");
      if (destination != nullptr ? destination->selection().count_in(info_.entries, count) > 0
                                 : thorough) {
        batch_.push_back({info_.entries, count, records_.take(size, "block")});
      } else {
        records_.skip_to(records_.offset() + size + kChecksumBytes);
      }
      info_.entries += count;
      if (batch_.size() == kTilesForEachThread * threads_) decode_batch(destination);
    }
    decode_batch(destination);
    const Bytes end = records_.take(26, "end record");
    info_.changed = field_at(end, 0, 6);
    info_.rms_error = with_same_bits<double>(field_at(end, 6, 8));
    info_.max_error = with_same_bits<double>(field_at(end, 14, 8));
    info_.signal_to_noise = with_same_bits<float>(static_cast<uint32_t>(field_at(end, 22, 4)));
    if (info_.changed > total)
      invalid("it counts ", info_.changed, " errors in ", total, " values");
    if (!(info_.rms_error >= 0 && info_.max_error >= 0)) {
      invalid("its errors are negative or not numbers");
    }
  }

  void decode_batch(Destination* destination) {
    if (batch_.empty()) return;
    const sources::NumberType type =
        number_type_of(info_.source == SourceKind::bits ? Dtype::boolean : info_.form.dtype);
    if (destination != nullptr) {
      destination->begin_batch(batch_.front().first, batch_.back().first + batch_.back().count);
    }
    parallel_for(batch_.size(), threads_, progress_, [&](size_t k) {
      const StoredTile& tile = batch_[k];
      uint8_t* room =
          destination != nullptr ? destination->room_for(tile.first, tile.count) : nullptr;
      Bytes entries(room == nullptr ? size_t{tile.count} * type.bytes() : 0);
      sources::decode_block(tile.payload.data(), tile.payload.size(), type, tile.count, info_.seed,
                            room == nullptr ? entries.data() : room);
      if (destination != nullptr && room == nullptr) {
        destination->put(tile.first, tile.count, entries.data());
      }
    });
    if (destination != nullptr) destination->end_batch();
    batch_.clear();
  }

  std::vector<StoredTile> batch_;
};

}  // namespace

std::unique_ptr<ContainerReader> tile_reader(ContainerReader::Start start) {
  return std::make_unique<TileReader>(std::move(start));
}

}  // namespace ldgmrd::container
