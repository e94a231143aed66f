// The name under which release 0.2.0 took infinite weights. New programs call encode().
#pragma once

#include "ldgmrd/encoding/encode.h"

namespace ldgmrd {

inline std::vector<Encoded> encode_wet(const Graph& graph, const std::vector<Block>& blocks,
                                       const EncodeOptions& options, Progress progress = {}) {
  return encode(graph, blocks, options, progress);
}

}  // namespace ldgmrd
