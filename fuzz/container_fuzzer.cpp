// The reader of containers as libFuzzer's target; fuzz/containers builds and runs it. Any exception
// but std::invalid_argument is a finding, and so are two ways of reading that disagree.
#include <algorithm>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <vector>

#include "ldgmrd/container/container.h"

namespace {

using namespace ldgmrd;

// A few bytes may honestly stand for more, which only takes time.
constexpr uint64_t kMostFuzzedEntries = 1U << 14;

void insist(bool holds) {
  if (!holds) std::abort();
}

// A short container of version 3 says how long it is, which would undo every change of length. Its
// checksum is not looked at, so a bit of that can ask for a repair.
void repair_length(std::vector<uint8_t>& blob) {
  if (blob.size() < 24 || blob[5] != 3 || blob[16] % 2 == 0) return;
  blob[6] = static_cast<uint8_t>(blob.size() - 16);
  blob[7] = static_cast<uint8_t>((blob.size() - 16) >> 8);
}

std::optional<Decompressed> whole_array(ByteSpan blob) {
  try {
    if (container_info(blob, false).entries > kMostFuzzedEntries) return std::nullopt;
    return decompress(blob, {{}, false, 1});
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::vector<uint8_t> blob(data, data + size);
  repair_length(blob);
  const std::optional<Decompressed> whole = whole_array(blob);
  if (!whole) return 0;

  // Each of these decodes again, so one input in eight has it.
  if (blob[17] % 8 == 0) {
    MemorySource source(blob);
    MemorySink sink;
    decompress(source, sink, 1);
    insist(sink.bytes == whole->bytes);
  } else if (blob[17] % 8 == 1) {
    const size_t width = size_of(whole->dtype);
    const Decompressed part = decompress(blob, {{{1, UINT64_MAX, 3}}, true, 1});
    insist(part.bytes.size() / width == (whole->bytes.size() / width + 1) / 3);
    for (size_t k = 0; k < part.bytes.size(); ++k) {
      insist(part.bytes[k] == whole->bytes[(3 * (k / width) + 1) * width + k % width]);
    }
  }
  return 0;
}
