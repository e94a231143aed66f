// Where bytes come from and where they go. Both are called only on the thread that began the work,
// and report a failure by throwing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ldgmrd {

// Bytes that belong to someone else.
struct ByteSpan {
  const uint8_t* data = nullptr;
  size_t size = 0;

  ByteSpan() = default;
  ByteSpan(const void* start, size_t bytes)
      : data(static_cast<const uint8_t*>(start)), size(bytes) {}
  ByteSpan(const std::vector<uint8_t>& bytes) : data(bytes.data()), size(bytes.size()) {}
};

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Up to `most` more bytes, and none only at the end. They stay valid until the next call.
  virtual ByteSpan read(size_t most) = 0;
  // It may pass the end. Override it if the source can seek.
  virtual void skip(uint64_t count);
  // Goes back to the start, which only compress() asks for: before each pass over its input. After
  // the `last`, nothing is read again.
  virtual void restart(bool last);

  // `count` bytes, or all that are left. They are put in `buffer` unless one read gives them, and
  // memory goes to bytes that exist, not to the count.
  ByteSpan read_all(size_t count, std::vector<uint8_t>& buffer);
};

class ByteSink {
 public:
  virtual ~ByteSink() = default;
  virtual void write(ByteSpan bytes) = 0;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(ByteSpan bytes) : bytes_(bytes) {}

  ByteSpan read(size_t most) override;
  void restart(bool /*last*/) override { done_ = 0; }

 private:
  ByteSpan bytes_;
  size_t done_ = 0;
};

class MemorySink final : public ByteSink {
 public:
  void write(ByteSpan more) override {
    bytes.insert(bytes.end(), more.data, more.data + more.size);
  }

  std::vector<uint8_t> bytes;
};

}  // namespace ldgmrd
