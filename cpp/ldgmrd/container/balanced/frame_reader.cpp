#include <algorithm>
#include <cstdio>
#include <memory>
#include <optional>

#include "ldgmrd/base/parallel.h"
#include "ldgmrd/container/balanced/frames.h"
#include "ldgmrd/container/first_opening.h"
#include "ldgmrd/graph/decode.h"

namespace ldgmrd::container {
namespace {

constexpr uint64_t kMaxFrameBlockBits = 1U << 20;
constexpr uint64_t kMaxFrameCodeBits = 1U << 27;
// Eight usual blocks, which the decoder takes at once, and which stay in the cache.
constexpr uint64_t kGroupBits = 1U << 20;
// A batch has this many groups for each thread, from any number of frames with one graph. Where
// their memory is there anyway, more make the threads wait for each other less often.
constexpr size_t kHeldGroupsForEachThread = 4;
constexpr size_t kPlacedGroupsForEachThread = 32;
// A thread takes neighbouring groups, or two would clear the same huge page of the result.
constexpr size_t kStretchesForEachThread = 2;

void check_sizes(const Frame& frame) {
  if (frame.blocks == 0 || (frame.blocks - 1) * frame.block_bits() >= frame.source_bits) {
    invalid(frame.source_bits, " bits do not make ", frame.blocks, " blocks");
  }
  const uint64_t size = frame.block_bits();
  if (size > kMaxFrameBlockBits) {
    invalid("blocks of ", size, " bits are past the limit of ", kMaxFrameBlockBits);
  }
  if (frame.block_code_bits == 0 || frame.block_code_bits > size) {
    invalid("a block of ", size, " bits cannot have ", frame.block_code_bits, " code bits");
  }
  if (frame.code_bits() > kMaxFrameCodeBits) {
    invalid(frame.code_bits(), " code bits are past the limit of ", kMaxFrameCodeBits);
  }
}

using Pages = std::vector<Bytes>;  // of a frame's payload, or empty where they are not needed

// Blocks of a frame that follow each other, and where their bits are in the array.
struct BlockGroup {
  std::shared_ptr<const Pages> pages;
  uint64_t block;
  uint64_t blocks;
  uint64_t first;
  uint64_t count;
};

// A byte for each of `count` bits of the payload, from bit `first` on.
Bytes unpack_pages(const Pages& pages, uint64_t first, uint64_t count) {
  Bytes bits(8 * ceil_div(first % 8 + count, 8));
  for (size_t k = 0; k < bits.size() / 8; ++k) {
    const uint64_t at = first / 8 + k;
    const uint64_t spread =
        (pages[at / kPageBytes][at % kPageBytes] * 0x8040201008040201U >> 7) & 0x0101010101010101U;
    uint8_t* eight = &bits[8 * k];
    for (size_t b = 0; b < 8; ++b) eight[b] = static_cast<uint8_t>(spread >> 8 * b);
  }
  bits.erase(bits.begin(), bits.begin() + static_cast<ptrdiff_t>(first % 8));
  return bits;
}

class FrameReader final : public ContainerReader {
 public:
  explicit FrameReader(Start start) : ContainerReader(std::move(start)) {
    info_ = read_first_opening(records_);
  }

 private:
  void pass(Destination* destination, bool thorough) override {
    const std::optional<Shape>& shape = info_.form.shape;
    const uint64_t most = shape ? count_entries(*shape) : kMaxEntries;
    while (true) {
      progress_.poll();
      const Bytes record = records_.take(kFrameHeaderBytes, "frame header or end record");
      frame_ = {field_at(record, 0, 4), field_at(record, 4, 2), field_at(record, 6, 4),
                static_cast<uint32_t>(field_at(record, 10, 4))};
      if (frame_.source_bits == 0 && frame_.blocks == 0) {
        info_.changed = field_at(record, 6, 8);
        break;
      }
      check_sizes(frame_);
      if (info_.entries + frame_.source_bits > most) invalid("it holds more than ", most, " bits");
      payload_at_ = records_.offset();
      pages_ = std::make_shared<Pages>(ceil_div(frame_.payload_bytes(), kPageBytes));
      if (destination != nullptr) add_frame(*destination);
      if (thorough) {
        read_pages(0, frame_.blocks);
        rebuild_graph();
      }
      records_.skip_to(payload_at_ + frame_.payload_bytes() + kChecksumBytes * pages_->size());
      info_.entries += frame_.source_bits;
      info_.code_bits += frame_.code_bits();
    }
    const uint64_t bits = info_.entries;
    if (shape && bits != most) {
      invalid("its shape ", to_string(*shape), " has ", most, " bits, but it holds ", bits);
    }
    if (!shape && bits % 8 != 0) invalid(bits, " bits are no whole number of raw bytes");
    if (info_.changed > bits) invalid("it counts ", info_.changed, " errors in ", bits, " bits");
    if (destination != nullptr) decode_batch(*destination);
  }

  // Of the blocks that hold a selected bit.
  std::vector<BlockGroup> groups_in(const Selection& selection) const {
    std::vector<BlockGroup> groups;
    if (selection.count_in(info_.entries, frame_.source_bits) == 0) return groups;
    const uint64_t size = frame_.block_bits();
    const uint64_t most = 8 * ceil_div(kGroupBits, 8 * size);
    for (uint64_t block = 0; block < frame_.blocks; ++block) {
      const uint64_t first = info_.entries + block * size;
      const uint64_t count = std::min(size, frame_.source_bits - block * size);
      if (selection.count_in(first, count) == 0) continue;
      if (groups.empty() || groups.back().blocks == most ||
          groups.back().block + groups.back().blocks < block) {
        groups.push_back({pages_, block, 0, first, 0});
      }
      ++groups.back().blocks;
      groups.back().count += count;
    }
    return groups;
  }

  void add_frame(Destination& destination) {
    const std::vector<BlockGroup> groups = groups_in(destination.selection());
    if (groups.empty()) return;
    for (const BlockGroup& group : groups) read_pages(group.block, group.blocks);
    if (!graph_fits()) decode_batch(destination);
    rebuild_graph();
    const size_t enough = threads_ * (destination.holds_a_batch() ? kHeldGroupsForEachThread
                                                                  : kPlacedGroupsForEachThread);
    for (const BlockGroup& group : groups) {
      batch_.push_back(group);
      if (batch_.size() >= enough) decode_batch(destination);
    }
  }

  void decode_batch(Destination& destination) {
    if (batch_.empty()) return;
    destination.begin_batch(batch_.front().first, batch_.back().first + batch_.back().count);
    const size_t parts = std::min(batch_.size(), kStretchesForEachThread * threads_);
    parallel_for(parts, threads_, progress_, [&](size_t part) {
      for (size_t k = part * batch_.size() / parts; k < (part + 1) * batch_.size() / parts; ++k) {
        decode_group(batch_[k], destination);
      }
    });
    destination.end_batch();
    batch_.clear();
  }

  void decode_group(const BlockGroup& group, const Destination& destination) const {
    const Graph& code = *graph_;
    const uint64_t size = code.code_bits();
    const Bytes code_bits = unpack_pages(*group.pages, group.block * size, group.blocks * size);
    const uint64_t made = group.blocks * code.source_bits();
    uint8_t* room = made == group.count ? destination.room_for(group.first, made) : nullptr;
    Bytes bits(room == nullptr ? made : 0);
    ldgmrd::decode(code, code_bits.data(), room == nullptr ? bits.data() : room, group.blocks);
    if (room == nullptr) destination.put(group.first, group.count, bits.data());
  }

  void read_pages(uint64_t block, uint64_t blocks) {
    const uint64_t size = frame_.block_code_bits;
    const uint64_t end = ceil_div((block + blocks) * size, 8 * kPageBytes);
    for (uint64_t page = block * size / (8 * kPageBytes); page < end; ++page) {
      if (!(*pages_)[page].empty()) continue;
      records_.skip_to(payload_at_ + page * (kPageBytes + kChecksumBytes));
      (*pages_)[page] = records_.take(
          std::min<uint64_t>(kPageBytes, frame_.payload_bytes() - page * kPageBytes), "code bits");
    }
  }

  bool graph_fits() const {
    return graph_ && graph_->source_bits() == frame_.block_bits() &&
           graph_->code_bits() == frame_.block_code_bits;
  }

  void rebuild_graph() {
    if (!graph_fits()) {
      graph_ = std::make_unique<Graph>(
          frame_graph(frame_.block_bits(), frame_.block_code_bits, info_.seed, progress_));
      fingerprint_ = static_cast<uint32_t>(graph_->fingerprint());
    }
    if (fingerprint_ != frame_.fingerprint) {
      char found[64] = "";
      std::snprintf(found, sizeof found, "%08x, but the container was written with %08x",
                    fingerprint_, frame_.fingerprint);
      refuse("the graph was rebuilt wrongly: its fingerprint is ", found);
    }
  }

  Frame frame_;
  uint64_t payload_at_ = 0;
  std::shared_ptr<Pages> pages_;
  std::vector<BlockGroup> batch_;
  std::unique_ptr<Graph> graph_;  // of the whole batch
  uint32_t fingerprint_ = 0;
};

}  // namespace

std::unique_ptr<ContainerReader> frame_reader(ContainerReader::Start start) {
  return std::make_unique<FrameReader>(std::move(start));
}

}  // namespace ldgmrd::container
