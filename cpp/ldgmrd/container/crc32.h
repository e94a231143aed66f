// The CRC-32 of zlib and PNG.
#pragma once

#include <cstdint>

#include "ldgmrd/container/byte_streams.h"

namespace ldgmrd::container {

// Continued from that of the bytes before.
uint32_t crc32(ByteSpan bytes, uint32_t before);

}  // namespace ldgmrd::container
