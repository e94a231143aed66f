#include <algorithm>
#include <cstdio>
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
constexpr size_t kGroupsForEachThread = 4;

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

// Blocks of a frame that follow each other, and where their bits are in the array.
struct BlockGroup {
  uint64_t block;
  uint64_t blocks;
  uint64_t first;
  uint64_t count;
};

// A byte for each of `count` bits of the payload, from bit `first` on.
Bytes unpack_pages(const std::vector<Bytes>& pages, uint64_t first, uint64_t count) {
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
      pages_.assign(ceil_div(frame_.payload_bytes(), kPageBytes), {});
      if (destination != nullptr) decode_frame(*destination);
      if (thorough) {
        read_pages(0, frame_.blocks);
        graph();
      }
      records_.skip_to(payload_at_ + frame_.payload_bytes() + kChecksumBytes * pages_.size());
      info_.entries += frame_.source_bits;
      info_.code_bits += frame_.code_bits();
    }
    const uint64_t bits = info_.entries;
    if (shape && bits != most) {
      invalid("its shape ", to_string(*shape), " has ", most, " bits, but it holds ", bits);
    }
    if (!shape && bits % 8 != 0) invalid(bits, " bits are no whole number of raw bytes");
    if (info_.changed > bits) invalid("it counts ", info_.changed, " errors in ", bits, " bits");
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
        groups.push_back({block, 0, first, 0});
      }
      ++groups.back().blocks;
      groups.back().count += count;
    }
    return groups;
  }

  void decode_frame(Destination& destination) {
    const std::vector<BlockGroup> groups = groups_in(destination.selection());
    for (const BlockGroup& group : groups) read_pages(group.block, group.blocks);
    const size_t at_once = kGroupsForEachThread * threads_;
    for (size_t done = 0; done < groups.size(); done += at_once) {
      const Graph& code = graph();
      const size_t count = std::min(at_once, groups.size() - done);
      const BlockGroup& last = groups[done + count - 1];
      destination.begin_batch(groups[done].first, last.first + last.count);
      parallel_for(count, threads_, progress_,
                   [&](size_t k) { decode_group(code, groups[done + k], destination); });
      destination.end_batch();
    }
  }

  void decode_group(const Graph& code, const BlockGroup& group,
                    const Destination& destination) const {
    const uint64_t size = frame_.block_code_bits;
    const Bytes code_bits = unpack_pages(pages_, group.block * size, group.blocks * size);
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
      if (!pages_[page].empty()) continue;
      records_.skip_to(payload_at_ + page * (kPageBytes + kChecksumBytes));
      pages_[page] = records_.take(
          std::min<uint64_t>(kPageBytes, frame_.payload_bytes() - page * kPageBytes), "code bits");
    }
  }

  const Graph& graph() {
    if (!graph_ || graph_->source_bits() != frame_.block_bits() ||
        graph_->code_bits() != frame_.block_code_bits) {
      graph_ = frame_graph(frame_.block_bits(), frame_.block_code_bits, info_.seed, progress_);
      fingerprint_ = static_cast<uint32_t>(graph_->fingerprint());
    }
    if (fingerprint_ != frame_.fingerprint) {
      char found[64] = "";
      std::snprintf(found, sizeof found, "%08x, but the container was written with %08x",
                    fingerprint_, frame_.fingerprint);
      refuse("the graph was rebuilt wrongly: its fingerprint is ", found);
    }
    return *graph_;
  }

  Frame frame_;
  uint64_t payload_at_ = 0;
  std::vector<Bytes> pages_;  // of the frame, or empty where they are not needed
  std::optional<Graph> graph_;
  uint32_t fingerprint_ = 0;
};

}  // namespace

std::unique_ptr<ContainerReader> frame_reader(ContainerReader::Start start) {
  return std::make_unique<FrameReader>(std::move(start));
}

}  // namespace ldgmrd::container
