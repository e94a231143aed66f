#include <algorithm>

#include "ldgmrd/container/balanced/frames.h"
#include "ldgmrd/container/balanced/segment_coder.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/first_opening.h"

namespace ldgmrd::container {
namespace {

// Segments are joined only as far as the fields of a frame can count.
constexpr uint64_t kJoinedSourceBits = uint64_t{1} << 31;

// Joins the segments that share a graph.
class FrameJoiner {
 public:
  FrameJoiner(RecordWriter& records, uint64_t enough_code_bits)
      : records_(records), enough_code_bits_(enough_code_bits) {}

  void add(const CodedSegment& segment) {
    const Graph& graph = *segment.graph;
    const bool filled_up = segment.source_bits < segment.blocks * graph.source_bits();
    if (frame_.blocks > 0 && (filled_up || frame_.block_bits() != graph.source_bits() ||
                              frame_.block_code_bits != graph.code_bits())) {
      end_frame();
    }
    if (frame_.blocks == 0) {
      frame_ = {0, 0, graph.code_bits(), static_cast<uint32_t>(graph.fingerprint())};
    }
    frame_.source_bits += segment.source_bits;
    frame_.blocks += segment.blocks;
    code_.insert(code_.end(), segment.code.begin(), segment.code.end());
    if (code_.size() >= enough_code_bits_ || frame_.source_bits >= kJoinedSourceBits) end_frame();
  }

  void end_frame() {
    if (frame_.blocks == 0) return;
    Bytes header;
    put_field(header, frame_.source_bits, 4);
    put_field(header, frame_.blocks, 2);
    put_field(header, frame_.block_code_bits, 4);
    put_field(header, frame_.fingerprint, 4);
    records_.put(header);
    Bytes payload(frame_.payload_bytes());
    code_.resize(8 * payload.size());
    for (size_t k = 0; k < payload.size(); ++k) {
      // The product has the eight bits in its top byte, the first highest.
      uint64_t bits = 0;
      for (size_t b = 0; b < 8; ++b) bits |= uint64_t{code_[8 * k + b]} << 8 * b;
      payload[k] = static_cast<uint8_t>(bits * 0x8040201008040201U >> 56);
    }
    for (size_t first = 0; first < payload.size(); first += kPageBytes) {
      records_.put({&payload[first], std::min(kPageBytes, payload.size() - first)});
    }
    frame_ = {};
    code_.clear();
  }

 private:
  RecordWriter& records_;
  uint64_t enough_code_bits_;
  Frame frame_;
  Bytes code_;
};

}  // namespace

ContainerInfo write_frames(ByteSource& bits, ContainerInfo info, ByteSink& sink,
                           const CompressSettings& settings, const Progress& progress) {
  const Cuts& cuts = settings.cuts;
  const size_t segment_bits = size_t{cuts.segment_blocks} * cuts.block_bits;
  require(segment_bits > 0 && segment_bits <= 1U << 26, "segments have an impossible length");
  const uint64_t total = info.form.shape ? count_entries(*info.form.shape) : kMaxEntries;
  info.version = info.edition = 1;
  RecordWriter records(sink);
  write_first_opening(records, info);
  FrameJoiner frames(records, cuts.frame_code_bits);
  SegmentCoder coder(settings);

  // No cut depends on how the bits arrive. The last segment takes in a remainder of less than a
  // block, which would code badly alone.
  bits.restart(true);
  const size_t wanted = segment_bits + cuts.block_bits;
  Bytes held;
  held.reserve(std::min<uint64_t>(wanted, total));
  for (bool last = false; !last;) {
    while (held.size() < wanted && !last) {
      const ByteSpan more = bits.read(wanted - held.size());
      held.insert(held.end(), more.data, more.data + more.size);
      last = more.size == 0;
    }
    const size_t count = last ? held.size() : segment_bits;
    if (count == 0) break;
    info.entries += count;
    require(info.entries <= kMaxEntries, "the input is past the limit of ", kMaxEntries, " bits");
    const CodedSegment& segment =
        coder.code({held.data(), count},
                   progress.part(static_cast<double>(count) / static_cast<double>(total)));
    frames.add(segment);
    info.code_bits += segment.code.size();
    info.changed += segment.errors;
    held.erase(held.begin(), held.begin() + static_cast<ptrdiff_t>(count));
  }
  require_same_length(info.form.shape ? info.entries == total : info.entries % 8 == 0);
  frames.end_frame();
  Bytes end(kFrameHeaderBytes - 8);
  put_field(end, info.changed, 8);
  records.put(end);
  complete_info(info, records.offset());
  return info;
}

}  // namespace ldgmrd::container
