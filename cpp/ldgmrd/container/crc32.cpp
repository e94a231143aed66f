#include "ldgmrd/container/crc32.h"

namespace ldgmrd::container {
namespace {

constexpr size_t kCrcStride = 16;

// What a byte adds to the remainder, when k more bytes follow it.
struct CrcTables {
  uint32_t after[kCrcStride][256]{};

  constexpr CrcTables() {
    for (uint32_t byte = 0; byte < 256; ++byte) {
      uint32_t rest = byte;
      for (auto& table : after) {
        for (int bit = 0; bit < 8; ++bit) rest = rest >> 1 ^ (rest % 2 == 1 ? 0xEDB88320U : 0);
        table[byte] = rest;
      }
    }
  }
};
constexpr CrcTables kCrcTables;

}  // namespace

uint32_t crc32(ByteSpan bytes, uint32_t before) {
  uint32_t rest = ~before;
  const uint8_t* at = bytes.data;
  size_t left = bytes.size;
  for (; left >= kCrcStride; left -= kCrcStride, at += kCrcStride) {
    uint32_t next = 0;
    for (size_t k = 4; k < kCrcStride; ++k) next ^= kCrcTables.after[kCrcStride - 1 - k][at[k]];
    for (size_t k = 0; k < 4; ++k) {
      next ^= kCrcTables.after[kCrcStride - 1 - k][(at[k] ^ rest >> 8 * k) % 256];
    }
    rest = next;
  }
  for (; left > 0; --left) rest = rest >> 8 ^ kCrcTables.after[0][(rest ^ *at++) % 256];
  return ~rest;
}

}  // namespace ldgmrd::container
