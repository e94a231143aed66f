// BP alone, with no decimation. Numbers in parentheses are those of the paper's equations.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

struct BeliefOptions {
  double tolerance = 1e-10;  // the ε of (23), on the mean |change of η̂| in one iteration
  uint32_t max_iterations = 1000;
  double noise = 0;               // each η̂ starts uniform in ±noise; at most 1
  const int8_t* fixed = nullptr;  // for each code bit: 0, 1, or −1 if it is free
};

struct Beliefs {
  std::vector<double> biases;  // the η of (19): P(u = 0) = (1 + tanh βη) / 2; ±∞ where fixed
  bool converged = false;
  uint32_t iterations = 0;
};

Beliefs belief_propagation(const Graph& graph, const Block& given,
                           const BeliefOptions& options = {}, Progress progress = {});

}  // namespace ldgmrd
