// The paper's Algorithm 1 to the letter. It takes quadratic time, and is the others' oracle.
#pragma once

#include <cstdint>

#include "ldgmrd/encoding/block.h"
#include "ldgmrd/graph/incidence.h"

namespace ldgmrd {

struct Reference {
  Rule rule = Rule::hard;
  double tolerance = 0.01;       // ε
  uint32_t max_iterations = 10;  // T
  bool blind_anywhere = false;   // blind picks from the whole chain, not its w leftmost positions
  bool reset_messages = false;   // start each round from zero messages
};

// The graph has lift 1. Programs call encode() in encode.h.
Encoded encode_block(const Graph& graph, const Incidence& incidence, const Block& block,
                     const Reference& method, const Progress& progress);

}  // namespace ldgmrd
