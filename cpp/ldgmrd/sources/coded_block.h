// One block of any source: the unit that is stored, checked and decoded on its own.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ldgmrd/sources/errors.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

constexpr uint32_t kMaxBlockValues = 1U << 20;

struct CodedBlock {
  uint32_t count;  // of values
  std::vector<uint8_t> bytes;
  Errors errors;
};

std::unique_ptr<Model> model_of(const Stretch& stretch);

CodedBlock encode_block(const Stretch& stretch, const Design& design, double noise, uint64_t seed,
                        int effort, const Progress& progress);

// Writes `count` numbers to `out`. Bytes that are no block throw std::invalid_argument, or give
// numbers of no meaning: it takes a checksum to tell.
void decode_block(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                  uint64_t seed, uint8_t* out);

}  // namespace ldgmrd::sources
