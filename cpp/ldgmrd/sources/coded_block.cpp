#include "ldgmrd/sources/coded_block.h"

#include <algorithm>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/sources/biased_bits.h"
#include "ldgmrd/sources/tiles/tile_format.h"
#include "ldgmrd/sources/values/value_block.h"

namespace ldgmrd::sources {

void decode_block(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                  uint64_t seed, uint8_t* out) {
  if (count == 0 || count > kMaxBlockValues) invalid("a block has too many values, or none");
  const FloatMode mode(FloatMode::Denormals::keep);
  Reader reader(bytes, size, Version::two);
  PlaneReader planes(reader, seed);
  if (type.kind() == NumberType::Kind::bit) {
    read_bits(reader, planes, count, out);
  } else {
    read_values(reader, planes, type, count, out);
  }
}

void decode_tile(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                 const std::vector<uint32_t>& shape, uint64_t seed, uint8_t* out, uint8_t* masked) {
  if (count == 0 || count > kMaxTileValues) invalid("a tile has too many values, or none");
  const FloatMode mode(FloatMode::Denormals::keep);
  if (masked != nullptr) std::fill_n(masked, count, 0);
  read_tile(Reader(bytes, size), {type, count, shape, seed}, out, masked);
}

}  // namespace ldgmrd::sources
