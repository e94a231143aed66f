// What every version of the container has: checksummed records, of which the first is a header.
#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

#include "ldgmrd/base/require.h"
#include "ldgmrd/container/byte_streams.h"

namespace ldgmrd::container {

using Bytes = std::vector<uint8_t>;

constexpr uint32_t kLastVersion = 3;
constexpr size_t kHeaderBytes = 16;
constexpr size_t kHeaderFieldsAt = 6;  // after the magic number and the version
constexpr size_t kChecksumBytes = 4;

constexpr uint64_t ceil_div(uint64_t whole, uint64_t part) {
  return whole / part + (whole % part != 0 ? 1 : 0);
}

template <class... Parts>
[[noreturn]] void invalid(const Parts&... fault) {
  refuse("the container is invalid: ", fault...);
}

// Little-endian fields of a record.
void put_field(Bytes& record, uint64_t value, size_t bytes);
uint64_t field_at(const Bytes& record, size_t offset, size_t bytes);

template <class To, class From>
To with_same_bits(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to{};
  std::memcpy(&to, &from, sizeof to);
  return to;
}

// Throws unless this release has graphs of that edition.
void require_edition(uint64_t edition);

// The magic number and the version.
Bytes start_of_header(uint32_t version);

class RecordWriter {
 public:
  explicit RecordWriter(ByteSink& sink) : sink_(sink) {}

  uint64_t offset() const { return offset_; }
  // The checksum continues from the offset, or else from that of the bytes `after`.
  void put(ByteSpan record, ByteSpan after = {});

 private:
  ByteSink& sink_;
  uint64_t offset_ = 0;
};

// Goes once through a source, and trusts no byte before its checksum.
class RecordReader {
 public:
  // Reads the header.
  explicit RecordReader(ByteSource& source);

  const Bytes& header() const { return header_; }
  uint32_t version() const { return header_[kHeaderFieldsAt - 1]; }
  uint64_t offset() const { return offset_; }

  Bytes take(size_t size, const char* name, ByteSpan after = {});
  // Going past the end shows as truncation at the next record.
  void skip_to(uint64_t offset);
  void expect_end();

 private:
  Bytes read(size_t size);

  ByteSource* source_;
  uint64_t offset_ = 0;
  Bytes header_;
};

}  // namespace ldgmrd::container
