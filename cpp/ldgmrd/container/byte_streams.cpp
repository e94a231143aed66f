#include "ldgmrd/container/byte_streams.h"

#include <algorithm>

#include "ldgmrd/base/require.h"

namespace ldgmrd {

void ByteSource::skip(uint64_t count) {
  while (count > 0) {
    const size_t got = read(std::min<uint64_t>(count, 1U << 20)).size;
    if (got == 0) return;
    count -= got;
  }
}

void ByteSource::restart(bool /*last*/) { refuse("this source cannot go back to its start"); }

ByteSpan ByteSource::read_all(size_t count, std::vector<uint8_t>& buffer) {
  if (count == 0) return {};
  ByteSpan part = read(count);
  if (part.size == count) return part;
  buffer.clear();
  while (part.size > 0) {
    if (buffer.size() + part.size > buffer.capacity()) {
      buffer.reserve(std::min(count, 8 * (buffer.size() + part.size)));
    }
    buffer.insert(buffer.end(), part.data, part.data + part.size);
    part = buffer.size() < count ? read(count - buffer.size()) : ByteSpan();
  }
  return buffer;
}

ByteSpan MemorySource::read(size_t most) {
  const ByteSpan part(bytes_.data + done_, std::min(most, bytes_.size - done_));
  done_ += part.size;
  return part;
}

}  // namespace ldgmrd
