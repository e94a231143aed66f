#pragma once

#include <map>
#include <vector>

#include "ldgmrd/bp/source_block.h"

namespace ldgmrd {

// The distinct rows of weights of some blocks, so that blocks which share one share the work on it.
struct WeightRows {
  explicit WeightRows(const std::vector<Block>& blocks) {
    std::map<const double*, size_t> seen;
    for (const Block& block : blocks) {
      const auto [entry, is_new] = seen.try_emplace(block.weights, weights.size());
      if (is_new) weights.push_back(block.weights);
      of_block.push_back(entry->second);
    }
  }

  std::vector<const double*> weights;  // Null is a row too.
  std::vector<size_t> of_block;
};

}  // namespace ldgmrd
