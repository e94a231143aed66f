// The plain bits that describe an array in version 3, and how many bytes they have taken.
#pragma once

#include <cstdint>

#include "ldgmrd/container/records.h"
#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::container {

class DescriptionReader {
 public:
  explicit DescriptionReader(const Bytes& bytes) : reader_(bytes.data(), bytes.size()) {}

  uint64_t bits(uint32_t count) {
    used_ += count;
    return reader_.bits(count);
  }
  bool flag() { return bits(1) == 1; }
  uint64_t number(uint64_t most = UINT64_MAX) {
    const uint64_t value = reader_.number(most);
    used_ += sources::number_bits(value);
    return value;
  }
  int64_t signed_number() {
    const int64_t value = reader_.signed_number();
    used_ += sources::number_bits(sources::zigzag(value));
    return value;
  }
  size_t bytes_used() const { return ceil_div(used_, 8); }

 private:
  sources::Reader reader_;
  uint64_t used_ = 0;
};

}  // namespace ldgmrd::container
