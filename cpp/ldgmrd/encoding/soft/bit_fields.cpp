#include "ldgmrd/encoding/soft/bit_fields.h"

#include <algorithm>
#include <numeric>

#include "ldgmrd/bp/lifted/fixed_point.h"
#include "ldgmrd/bp/ratios.h"

namespace ldgmrd {
namespace {

// Zero biases are a fixed point. A random field that never fades keeps every bit off it, also where
// erased checks cut it off from the rest, and the start is larger to save sweeps.
constexpr float kNoise = 0.004F;
constexpr float kStartingField = 0.015F;

}  // namespace

double mean_total_square(const DoubledRow* totals, uint32_t count) {
  const IndexRow sums = LDGMRD_SHORT_KERNEL(sum_total_squares)(totals, count);
  return std::accumulate(sums.lane, sums.lane + kLanes, 0.0) / kFractionUnit / kLanes / count;
}

Row<double> mean_lane_squares(const DoubledRow* totals, uint32_t count) {
  const IndexRow sums = LDGMRD_SHORT_KERNEL(sum_total_squares)(totals, count);
  Row<double> means{};
  for (uint32_t k = 0; k < kLanes; ++k)
    means.lane[k] = sums.lane[k] / (1.0 * kFractionUnit * count);
  return means;
}

void set_lanes(LanePulls& pulls, uint32_t first, uint32_t end, const Reinforcement& shape) {
  const auto set = [&](ShortRow& row, int value) {
    std::fill(row.lane + first, row.lane + end, static_cast<int16_t>(value));
  };
  // The three terms add up without overflow.
  const auto coefficient = [](double value) {
    return std::min<int>(to_slope(value), INT16_MAX / 3);
  };
  set(pulls.linear, coefficient(shape.linear));
  set(pulls.cubic, coefficient(shape.cubic));
  set(pulls.ninth, coefficient(shape.ninth));
  set(pulls.relaxation, to_fraction(shape.relaxation));
}

LanePulls in_all_lanes(const Reinforcement& shape) {
  LanePulls pulls{};
  set_lanes(pulls, 0, kLanes, shape);
  return pulls;
}

TotalFields::TotalFields(uint32_t rows) : noise_(kNoiseRows), starts_(kNoiseRows), fields_(rows) {}

TotalFields::TotalFields(uint32_t rows, Random& random) : TotalFields(rows) {
  for (uint32_t k = 0; k < kNoiseRows * kLanes; ++k) draw(k, random, 0);
}

void TotalFields::draw_lane(uint32_t lane, Random random, double loudness) {
  for (uint32_t row = 0; row < kNoiseRows; ++row) draw(row * kLanes + lane, random, loudness);
}

void TotalFields::draw(uint32_t index, Random& random, double loudness) {
  const double value = 2 * random.uniform() - 1;
  item(noise_, index) = to_field((kNoise + loudness) * value);
  item(starts_, index) = to_field((kStartingField + loudness) * value);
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
                            uint32_t end, const LanePulls& pulls) {
  LDGMRD_SHORT_KERNEL(reinforce_totals)(
      {totals, unturned, fields_.data(), noise_.data(), first, end}, pulls);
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
