// The reconstruction x̂ = uG mod 2. Bits are bytes that hold 0 or 1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// Reads blocks × code_bits bytes and writes blocks × source_bits.
void decode(const Graph& graph, const uint8_t* bits, uint8_t* reconstruction, size_t blocks = 1,
            Progress progress = {});

// For each source bit of one block, whether the reconstruction gets it wrong.
std::vector<uint8_t> errors_of(const Graph& graph, const uint8_t* bits, const uint8_t* source,
                               const Progress& progress);

// One source bit, from the few code bits of its check.
uint8_t decode_at(const Graph& graph, const uint8_t* bits, uint32_t index);

}  // namespace ldgmrd
