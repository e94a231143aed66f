// From costs to the odds of a change, under the measure ∝ exp(−λ cost) whose entropy is the
// payload. Odds here are ln P(no change) / P(change).
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "ldgmrd/syndromes/embed.h"
#include "ldgmrd/syndromes/embedding/census.h"

namespace ldgmrd::embedding {

// What it costs to change an element's parity.
struct Price {
  double least;  // in the cheaper direction; infinite if both are wet
  double mean;  // of both, which is paid if the direction is to carry a bit; infinite if one is wet
};

// A cover's elements in scattered order.
struct PricedCover {
  // Throws if a cost is negative or NaN.
  PricedCover(size_t count, const ChangeCosts& costs, uint64_t seed, const Progress& progress);

  std::vector<uint32_t> places;  // in the caller's order
  std::vector<Price> prices;
  std::vector<int8_t> steps;  // the cheaper direction
};

struct ParityOdds {
  ParityOdds(const std::vector<Price>& prices, double payload, const Progress& progress);

  // Positive. Where the odds favour a change, they are those against undoing it.
  std::vector<float> weights;
  std::vector<uint8_t> favoured;  // whether they do
  // For each element, the weight of letting its direction carry a bit once its parity has changed.
  std::vector<float> turning;
  double turns = 0;  // the number of changes expected whose direction is worth a bit
};

// Independent bits with this entropy in all, whose odds are one factor times their weights.
struct Coins {
  Coins(const WeightCensus& census, double entropy);

  double factor;
  double changes = 0;  // expected
  double weight = 0;   // of those
};

}  // namespace ldgmrd::embedding
