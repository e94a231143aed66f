// Version 1 of the container: balanced bits, in frames of blocks that share a graph. Stored files
// depend on every constant here.
#pragma once

#include <cstdint>
#include <memory>

#include "ldgmrd/container/container_reader.h"
#include "ldgmrd/graph/tuned.h"

namespace ldgmrd::container {

constexpr size_t kFrameHeaderBytes = 14;  // and those of the end record
constexpr size_t kPageBytes = 1U << 14;   // of code bits under one checksum

// A run of blocks that share a graph. The last may be filled up with bits of no meaning.
struct Frame {
  uint64_t source_bits = 0;
  uint64_t blocks = 0;
  uint64_t block_code_bits = 0;
  uint32_t fingerprint = 0;

  uint64_t block_bits() const { return ceil_div(source_bits, blocks); }
  uint64_t code_bits() const { return blocks * block_code_bits; }
  uint64_t payload_bytes() const { return ceil_div(code_bits(), 8); }
};

// Of edition 1.
inline Graph frame_graph(uint64_t block_bits, uint64_t code_bits, uint64_t seed,
                         const Progress& progress) {
  return tuned(static_cast<uint32_t>(block_bits),
               static_cast<double>(code_bits) / static_cast<double>(block_bits), seed, 1,
               progress.part(0));
}

// In one pass, holding one segment at a time. `info` has the form and the seed.
ContainerInfo write_frames(ByteSource& bits, ContainerInfo info, ByteSink& sink,
                           const CompressSettings& settings, const Progress& progress);

std::unique_ptr<ContainerReader> frame_reader(ContainerReader::Start start);

}  // namespace ldgmrd::container
