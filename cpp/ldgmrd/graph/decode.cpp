#include "ldgmrd/graph/decode.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "ldgmrd/base/require.h"
#include "ldgmrd/graph/doubled_columns.h"

namespace ldgmrd {
namespace {

// Works on all eight bits of each byte at once.
void xor_rows(const Graph& graph, const uint8_t* bits, uint8_t* out, const Progress& progress) {
  const uint32_t* offsets = graph.data().offsets.data();
  const uint32_t* columns = graph.data().columns.data();
  const uint32_t checks = graph.source_bits();
  constexpr uint32_t kChunk = 1U << 16;
  for (uint32_t first = 0; first < checks; first += kChunk) {
    const uint32_t* at = columns + offsets[first];
    for (uint32_t check = first, last = std::min(checks, first + kChunk); check < last; ++check) {
      const uint32_t* end = columns + offsets[check + 1];
      uint8_t parity = 0;
      for (; end - at >= 4; at += 4)
        parity ^= bits[at[0]] ^ bits[at[1]] ^ bits[at[2]] ^ bits[at[3]];
      if (end - at >= 2) {
        parity ^= bits[at[0]] ^ bits[at[1]];
        at += 2;
      }
      if (at != end) parity ^= bits[*at++];
      out[check] = parity;
    }
    progress.poll();
  }
}

void xor_lifted_rows(const Graph& graph, const uint8_t* bits, uint8_t* out,
                     const Progress& progress) {
  const GraphData& data = graph.data();
  DoubledColumns columns(graph);
  for (uint32_t c = 0; c < rows_for(data.code_bits); ++c) columns.set(c, bits + c * kLanes);
  for (uint32_t row = 0; row < rows_for(data.source_bits); ++row) {
    const DoubledColumns::Bytes parity = columns.parity(row);
    std::memcpy(out + row * kLanes, &parity, std::min(kLanes, data.source_bits - row * kLanes));
    progress.poll_at(row);
  }
}

}  // namespace

void decode(const Graph& graph, const uint8_t* bits, uint8_t* reconstruction, size_t blocks,
            Progress progress) {
  const auto multiply = graph.lifted() ? xor_lifted_rows : xor_rows;
  if (blocks == 1) return multiply(graph, bits, reconstruction, progress);

  // Eight blocks go through the graph together, one in each bit of a byte.
  const size_t code_bits = graph.code_bits();
  const size_t source_bits = graph.source_bits();
  std::vector<uint8_t> in_bytes(code_bits);
  std::vector<uint8_t> out_bytes(source_bits);
  uint8_t* in = in_bytes.data();
  uint8_t* out = out_bytes.data();
  for (size_t first = 0; first < blocks; first += 8) {
    const size_t count = std::min<size_t>(8, blocks - first);
    std::fill(in, in + code_bits, 0);
    for (size_t plane = count; plane-- > 0;) {
      const uint8_t* block = bits + (first + plane) * code_bits;
      for (size_t i = 0; i < code_bits; ++i) in[i] = in[i] + in[i] + block[i];
    }
    multiply(graph, in, out, progress);
    for (size_t plane = 0; plane < count; ++plane) {
      uint8_t* block = reconstruction + (first + plane) * source_bits;
      const auto mask = static_cast<uint8_t>(1U << plane);
      for (size_t a = 0; a < source_bits; ++a) block[a] = (out[a] & mask) != 0 ? 1 : 0;
    }
    progress.poll();
  }
}

std::vector<uint8_t> errors_of(const Graph& graph, const uint8_t* bits, const uint8_t* source,
                               const Progress& progress) {
  std::vector<uint8_t> errors(graph.source_bits());
  decode(graph, bits, errors.data(), 1, progress);
  std::transform(errors.begin(), errors.end(), source, errors.begin(),
                 [](uint8_t made, uint8_t given) { return made ^ given; });
  return errors;
}

uint8_t decode_at(const Graph& graph, const uint8_t* bits, uint32_t index) {
  require(index < graph.source_bits(), "index ", index, " is out of range for ",
          graph.source_bits(), " source bits");
  uint8_t parity = 0;
  graph.for_each_bit(index, [&](uint32_t bit) { parity ^= bits[bit]; });
  return parity;
}

}  // namespace ldgmrd
