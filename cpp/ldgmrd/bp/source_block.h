// What BP and every encoder are given.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/monitor.h"

namespace ldgmrd {

// In place of a β, for encode() to pick one. All else takes it for 1.
constexpr double kOpenBeta = -1;

// One source word, and the Gibbs measure μ(u) ∝ exp(−2β Σ_a w_a [x_a ≠ x̂_a(u)]) that it defines.
// With all weights 1, that is the paper's (8).
struct Block {
  const uint8_t* source = nullptr;  // x: a byte of 0 or 1 for each check
  const double* weights = nullptr;  // w ≥ 0; null means all 1
  double beta = kOpenBeta;
  uint64_t seed = 0;

  // Throws std::invalid_argument unless β is given, and it and the weights are finite. Weights are
  // best near 1. Only encode() asks for none of this.
  void validate(uint32_t source_bits) const;

  Block with_beta() const { return {source, weights, beta == kOpenBeta ? 1 : beta, seed}; }
  double weight(uint32_t check) const { return weights == nullptr ? 1 : weights[check]; }
  // (−1)^x_a w_a
  double signed_weight(uint32_t check) const { return weight(check) * (1 - 2 * source[check]); }
  // (−1)^x_a tanh(β w_a) for each check, at most `limit` in size.
  std::vector<float> couplings(uint32_t source_bits, float limit, const Progress& progress) const;
};

// The limit on β and on each weight, so that sums of their products cannot overflow.
constexpr double kLargestFactor = 1e100;

// η = field / β needs a positive β. Below this one, η has reached its limit to eight digits.
constexpr double kSmallestBeta = 1e-8;

}  // namespace ldgmrd
