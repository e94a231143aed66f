// Encodes balanced bits, a segment of blocks at a time, and finds the rate that meets a distortion.
//
// The errors so far are within the budget after every segment, since any may turn out to be the
// last. Predictions assume that the gap to Shannon's rate changes slowly; only measurements are
// trusted.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "ldgmrd/container/container.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd::container {

struct CodedSegment {
  std::shared_ptr<const Graph> graph;
  int64_t blocks = 0;
  int64_t source_bits = 0;
  int64_t errors = 0;
  std::vector<uint8_t> code;  // a byte for each bit, block after block
};

class SegmentCoder {
 public:
  explicit SegmentCoder(CompressSettings settings) : settings_(std::move(settings)) {}

  // The next segment. The result lasts until the next call.
  const CodedSegment& code(ByteSpan bits, const Progress& progress);

 private:
  int64_t blocks_in(int64_t source_bits) const;
  int64_t block_bits(int64_t source_bits) const;
  // With `code_bits` for each block.
  CodedSegment encode(ByteSpan bits, int64_t code_bits, const Progress& progress);

  int64_t first_guess(ByteSpan bits, int64_t allowed, const Progress& progress);
  CodedSegment search(ByteSpan bits, int64_t allowed, int64_t guess, const Progress& progress);
  int64_t predict(const CodedSegment& known, int64_t source_bits, int64_t allowed) const;
  bool close_enough(const CodedSegment& known, int64_t wanted) const;

  CompressSettings settings_;
  std::shared_ptr<const Graph> graph_;  // the last that was used
  std::optional<CodedSegment> last_;
  int64_t segments_ = 0;
  int64_t source_bits_ = 0;
  int64_t errors_ = 0;
};

}  // namespace ldgmrd::container
