#include "ldgmrd/bp/lifted/fixed_rules.h"
#include "ldgmrd/bp/ratios.h"
#include "ldgmrd/encoding/soft/reinforcement_kernels.h"
#include "ldgmrd/simd/lanes.h"

namespace ldgmrd::LDGMRD_LEVEL {

double sum_ratio_squares(const RatioRows& bits) {
  constexpr uint32_t kChunk = 256;  // Longer sums in single precision would lose the last digits.
  double total = 0;
  for (uint32_t first = 0; first < bits.rows; first += kChunk) {
    Lanes squares = 0.F;
    for (uint32_t r = first; r < bits.rows && r < first + kChunk; ++r) {
      const Lanes m = ratio_magnetization(Lanes(bits.ratios[r]));
      squares = squares + m * m;
    }
    total += sum(squares);
  }
  return total;
}

void reinforce_ratios(const RatioRows& bits, Reinforcement shape) {
  const auto [ratios, fields, noise, rows] = bits;
  const auto linear = static_cast<float>(shape.linear);
  const auto cubic = static_cast<float>(shape.cubic);
  const auto ninth = static_cast<float>(shape.ninth);
  const auto relaxation = static_cast<float>(shape.relaxation);
  for (uint32_t r = 0; r < rows; ++r) {
    const Lanes ratio = ratios[r];
    const Lanes m = ratio_magnetization(ratio);
    const Lanes m2 = m * m;
    const Lanes m4 = m2 * m2;
    const Lanes old = fields[r];
    const Lanes target = m * (linear + cubic * m2 + ninth * (m4 * m4)) + noise[r % kNoiseRows];
    const Lanes field = clamp(old + (target - old) * relaxation, kLargestPull);
    field.store(fields[r]);
    (ratio * ratio_change(old, field)).store(ratios[r]);
  }
}

IndexRow sum_total_squares(const DoubledRow* totals, uint32_t count) {
  constexpr uint32_t kOffsets[kSlots] = {0, 32, 64, 96, 128, 160, 192, 224};
  constexpr uint32_t kSums = (kLanes + kShortWidth - 1) / kShortWidth;
  Ints even[kSums] = {};
  Ints odd[kSums] = {};
  for (uint32_t c = 0; c < count; c += kRowsAtOnce) {
    const Shorts m = rough_tanh_size(load_rows(totals[c].copy->lane, kOffsets));
    const Shorts squares = m * m;
    for (uint32_t p = 0; p < kShortParts; ++p) {
      even[p % kSums] += Ints(squares.part[p]) & 0xFFFF;
      odd[p % kSums] += Ints(squares.part[p]) >> 16;
    }
  }
  IndexRow sums{};
  for (uint32_t k = 0; k < kSums * kWidth; ++k) {
    sums.lane[2 * k % kLanes] += even[k / kWidth][k % kWidth];
    sums.lane[2 * k % kLanes + 1] += odd[k / kWidth][k % kWidth];
  }
  return sums;
}

// The field stands in for its tanh. That matters only in the last sweeps, which freeze every bit.
void reinforce_totals(const TotalRows& bits, const LanePulls& pulls) {
  constexpr int kLimit = to_field(1.83);  // atanh(kLargestPull)
  constexpr uint32_t kSameRow[kSlots] = {};
  const Shorts linear = load_rows(pulls.linear.lane, kSameRow);
  const Shorts cubic = load_rows(pulls.cubic.lane, kSameRow);
  const Shorts ninth = load_rows(pulls.ninth.lane, kSameRow);
  const Shorts relaxation = load_rows(pulls.relaxation.lane, kSameRow);
  const auto [totals, unturned, fields, noise, first, end] = bits;
  int16_t* lanes = totals->copy->lane;
  for (size_t c = first; c < end; c += kRowsAtOnce) {
    const Homes homes(unturned + c);
    const Shorts total = load_rows(lanes, unturned + c);
    const Shorts m = rough_tanh_size(total);
    const Shorts m2 = m * m;
    const Shorts pull = min(m * (linear + cubic * m2 + ninth * fourth_power(m2)), kLimit);
    const Shorts target = (pull ^ negative(total)) + Shorts(noise + c % kNoiseRows);
    const Shorts old(fields + c);
    const Shorts step = (target - old) * relaxation;
    (old + step).store(fields + c);
    store_doubled(lanes, homes, saturated_sum(total, step));
  }
}

}  // namespace ldgmrd::LDGMRD_LEVEL
