// Where the selected entries go: into an array, or batch by batch into a sink. A batch is a run of
// the flattened array, which threads fill in any order.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "ldgmrd/container/selection.h"

namespace ldgmrd::container {

class Destination {
 public:
  // `mask` may be null. Otherwise it gets a byte for each entry of a masked array, and as a sink it
  // gets those of a batch before the entries.
  Destination(Selection selection, uint8_t* array, size_t bytes, uint8_t* mask)
      : selection_(std::move(selection)), entries_(array), mask_(mask), capacity_(bytes) {}
  Destination(Selection selection, ByteSink& sink, ByteSink* mask = nullptr)
      : selection_(std::move(selection)), sink_(&sink), mask_sink_(mask) {}

  const Selection& selection() const { return selection_; }
  bool holds_a_batch() const { return sink_ != nullptr; }

  // Before the first batch, and after the last.
  void open(Dtype dtype);
  void close() const;

  void begin_batch(uint64_t first, uint64_t end);
  // Where a run can be decoded to if all of it is selected, or else null.
  uint8_t* room_for(uint64_t first, uint64_t count) const;
  void put(uint64_t first, uint64_t count, const uint8_t* run, const uint8_t* mask = nullptr) const;
  void end_batch();

 private:
  Selection selection_;
  ByteSink* sink_ = nullptr;
  ByteSink* mask_sink_ = nullptr;
  std::vector<uint8_t> batch_;
  std::vector<uint8_t> batch_mask_;
  uint8_t* entries_ = nullptr;
  uint8_t* mask_ = nullptr;
  size_t capacity_ = 0;
  size_t size_ = 1;     // of an entry
  uint64_t base_ = 0;   // the rank of the first of entries_
  uint64_t given_ = 0;  // entries
};

}  // namespace ldgmrd::container
