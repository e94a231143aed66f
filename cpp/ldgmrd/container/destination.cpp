#include "ldgmrd/container/destination.h"

#include "ldgmrd/base/require.h"

namespace ldgmrd::container {
namespace {

constexpr const char* kChangedMeanwhile = "the container changed while it was read";

}  // namespace

void Destination::open(Dtype dtype) {
  size_ = size_of(dtype);
  require(holds_a_batch() || capacity_ == selection_.count() * size_, kChangedMeanwhile);
}

void Destination::close() const {
  require(holds_a_batch() || given_ == selection_.count(), kChangedMeanwhile);
}

void Destination::begin_batch(uint64_t first, uint64_t end) {
  const uint64_t count = selection_.count_in(first, end - first);
  given_ += count;
  if (!holds_a_batch()) return;
  base_ = selection_.rank(first);
  batch_.resize(count * size_);
  entries_ = batch_.data();
  if (mask_sink_ == nullptr) return;
  batch_mask_.resize(count);
  mask_ = batch_mask_.data();
}

uint8_t* Destination::room_for(uint64_t first, uint64_t count) const {
  if (selection_.count_in(first, count) < count) return nullptr;
  return entries_ + (selection_.rank(first) - base_) * size_;
}

void Destination::put(uint64_t first, uint64_t count, const uint8_t* run,
                      const uint8_t* mask) const {
  const uint64_t place = selection_.rank(first) - base_;
  selection_.copy(first, count, run, size_, entries_ + place * size_);
  if (mask != nullptr && mask_ != nullptr) selection_.copy(first, count, mask, 1, mask_ + place);
}

void Destination::end_batch() {
  if (mask_sink_ != nullptr) mask_sink_->write(batch_mask_);
  if (holds_a_batch()) sink_->write(batch_);
}

}  // namespace ldgmrd::container
