// Entries of any dtype as bits: a byte of 0 or 1 for each.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ldgmrd/container/container.h"
#include "ldgmrd/sources/number_type.h"

namespace ldgmrd::container {

// There is none for long double. Booleans are bits.
sources::NumberType number_type_of(Dtype dtype);

// That of the tiles of a container. Tiles of bits have no mask, so masked booleans are bytes.
Dtype coded_dtype_of(const ContainerInfo& info);

// Turns the bits at the start of `entries` into as many zeros and ones of a dtype.
void widen_bits(Dtype dtype, uint8_t* entries, size_t count);

// As Python writes a float.
std::string spelled(double number);

// Throws unless a pass over the entries gave as many as it should.
void require_same_length(bool same);

class BitEntries final : public ByteSource {
 public:
  BitEntries(ByteSource& entries, ArrayForm form, const Progress& progress)
      : entries_(entries), form_(std::move(form)), progress_(progress) {}

  // Throws NotBits at an entry that is neither 0 nor 1.
  ByteSpan read(size_t most) override;
  void restart(bool last) override;
  // In a pass of its own.
  uint64_t count_all();

 private:
  [[noreturn]] void refuse_entry(uint64_t place, const uint8_t* entry) const;

  ByteSource& entries_;
  ArrayForm form_;
  Progress progress_;
  uint64_t done_ = 0;
  std::vector<uint8_t> buffer_;
  std::vector<uint8_t> bits_;
};

}  // namespace ldgmrd::container
