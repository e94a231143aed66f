// Our own codes: irregular check degrees over near-regular code bits, lifted 16-fold.
#pragma once

#include <array>
#include <cstdint>

#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

constexpr uint32_t kTunedEdition = 1;
constexpr uint32_t kMaxTunedBits = 1U << 26;

// The best code that we have for `source_bits` at this rate. The same arguments give the same
// graph in every release and on every machine; a better design would be a new edition.
Graph tuned(uint32_t source_bits, double rate, uint64_t seed = 0, uint32_t edition = 1,
            Progress progress = {});

// As tuned(), with degrees designed for blocks whose weights differ widely.
Graph tuned_uneven(uint32_t source_bits, double rate, uint64_t seed = 0, uint32_t edition = 1,
                   Progress progress = {});

// Either of them, by its family and its exact sizes.
Graph tuned_of(Family family, uint32_t source_bits, uint32_t code_bits, uint64_t seed,
               Progress progress = {});

constexpr std::array<uint32_t, 11> kTunedDegrees{1, 2, 3, 4, 6, 9, 14, 24, 40, 70, 120};
// How many checks have each of those degrees, in any common unit.
using DegreeShares = std::array<uint32_t, kTunedDegrees.size()>;

// A tuned graph with other shares than its edition's.
Graph tuned_with(uint32_t source_bits, uint32_t code_bits, const DegreeShares& shares,
                 uint64_t seed, Progress progress = {}, Family family = Family::tuned);

// XORs into `word` what `code` decodes to on that graph, which must be lifted, without building it.
// Both hold 16 bits to an item, the first highest, and `code` ends with zeros.
void add_tuned_word(uint32_t source_bits, uint32_t code_bits, const DegreeShares& shares,
                    uint64_t seed, const uint16_t* code, uint16_t* word);

}  // namespace ldgmrd
