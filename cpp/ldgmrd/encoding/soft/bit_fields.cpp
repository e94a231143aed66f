#include "ldgmrd/encoding/soft/bit_fields.h"

#include <algorithm>

#include "ldgmrd/bp/lifted/fixed_point.h"
#include "ldgmrd/bp/ratios.h"

namespace ldgmrd {
namespace {

// Zero biases are a fixed point. A random field that never fades keeps every bit off it, also where
// erased checks cut it off from the rest, and the start is larger to save sweeps.
constexpr float kNoise = 0.004F;
constexpr float kStartingField = 0.015F;

}  // namespace

TotalFields::TotalFields(uint32_t rows, Random& random)
    : noise_(kNoiseRows), starts_(kNoiseRows), fields_(rows) {
  for (uint32_t k = 0; k < kNoiseRows * kLanes; ++k) {
    const double draw = 2 * random.uniform() - 1;
    item(noise_, k) = to_field(kNoise * draw);
    item(starts_, k) = to_field(kStartingField * draw);
  }
}

void TotalFields::start(DoubledRow* totals, uint32_t first, uint32_t end) {
  for (uint32_t row = first; row < end; ++row) {
    fields_[row] = starts_[row % kNoiseRows];
    totals[row] = {{fields_[row], fields_[row]}};
  }
}

// The noise has only a few levels, so two bits that hang on one check often tie. It moves on now
// and then, to part them.
void TotalFields::stir() {
  constexpr uint32_t kSweepsOfOneNoise = 4;
  if (++steps_ % kSweepsOfOneNoise == 0) {
    std::rotate(noise_.begin(), noise_.begin() + 1, noise_.end());
  }
}

void TotalFields::reinforce(DoubledRow* totals, const uint32_t* unturned, uint32_t first,
                            uint32_t end, const Reinforcement& shape) {
  LDGMRD_SHORT_KERNEL(reinforce_totals)(
      {totals, unturned, fields_.data(), noise_.data(), first, end}, shape);
}

void TotalFields::take_back(DoubledRow* totals, uint32_t row) {
  for (ShortRow& copy : totals[row].copy) {
    for (uint32_t k = 0; k < kLanes; ++k) {
      copy.lane[k] = static_cast<int16_t>(copy.lane[k] - fields_[row].lane[k]);
    }
  }
  fields_[row] = {};
}

RatioFields::RatioFields(uint32_t rows, Random& random) : noise_(kNoiseRows), fields_(rows) {
  for (uint32_t k = 0; k < kNoiseRows * kLanes; ++k) {
    item(noise_, k) = kNoise * static_cast<float>(2 * random.uniform() - 1);
  }
}

void RatioFields::start(std::vector<FloatRow>& ratios, uint32_t first, uint32_t end) {
  for (uint32_t bit = first; bit < end; ++bit) {
    item(fields_, bit) = item(noise_, bit % (kNoiseRows * kLanes)) * (kStartingField / kNoise);
    item(ratios, bit) = to_ratio(item(fields_, bit));
  }
}

RatioRows RatioFields::rows(std::vector<FloatRow>& ratios, uint32_t first, uint32_t end) {
  return {ratios.data() + first, fields_.data() + first, noise_.data(), end - first};
}

}  // namespace ldgmrd
