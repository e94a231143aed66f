// One block of any source: the unit that is stored, checked and decoded on its own.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/errors.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

constexpr uint32_t kMaxBlockValues = 1U << 20;  // in version 2 of the container
constexpr uint32_t kMaxTileValues = 1U << 22;   // in version 3

struct CodedBlock {
  uint32_t count;  // of values
  std::vector<uint8_t> bytes;
  Errors errors;
  bool is_field = false;  // whether it uses the likeness of neighbours
};

// Writes `count` numbers to `out`. Bytes that are no block throw std::invalid_argument, or give
// numbers of no meaning: it takes a checksum to tell.
void decode_block(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                  uint64_t seed, uint8_t* out);

// The same for a tile of version 3. `shape` is that of a box of `count` entries, or empty for a
// run. Unless `masked` is null, it gets 1 for each masked entry and 0 for the others.
void decode_tile(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                 const std::vector<uint32_t>& shape, uint64_t seed, uint8_t* out, uint8_t* masked);

}  // namespace ldgmrd::sources
