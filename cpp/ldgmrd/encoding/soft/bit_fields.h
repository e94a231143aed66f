// The fields that soft decimation puts on the code bits, in the number format of each engine. A
// range is of rows of 16 code bits, and on a lifted graph of whole bundles of them.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/soft/reinforcement_kernels.h"

namespace ldgmrd {

// The mean of m² over whole bundles of columns, from 1 to 512 of them: in all, and in each lane.
double mean_total_square(const DoubledRow* totals, uint32_t count);
Row<double> mean_lane_squares(const DoubledRow* totals, uint32_t count);

void set_lanes(LanePulls& pulls, uint32_t first, uint32_t end, const Reinforcement& shape);
LanePulls in_all_lanes(const Reinforcement& shape);

class TotalFields {
 public:
  TotalFields(uint32_t rows, Random& random);
  // With no noise until draw_lane(), which makes it larger than usual by `loudness`.
  explicit TotalFields(uint32_t rows);
  void draw_lane(uint32_t lane, Random random, double loudness);

  // Gives code bits that have no messages yet their random first fields.
  void start(DoubledRow* totals, uint32_t first, uint32_t end);
  // Once before the reinforcement that follows each sweep.
  void stir();
  void reinforce(DoubledRow* totals, const uint32_t* unturned, uint32_t first, uint32_t end,
                 const LanePulls& pulls);
  void take_back(DoubledRow* totals, uint32_t row);

 private:
  void draw(uint32_t index, Random& random, double loudness);

  uint32_t steps_ = 0;
  std::vector<ShortRow> noise_;
  std::vector<ShortRow> starts_;
  std::vector<ShortRow> fields_;
};

class RatioFields {
 public:
  RatioFields(uint32_t rows, Random& random);

  // As above, but the range is of code bits.
  void start(std::vector<FloatRow>& ratios, uint32_t first, uint32_t end);
  RatioRows rows(std::vector<FloatRow>& ratios, uint32_t first, uint32_t end);

 private:
  std::vector<FloatRow> noise_;
  std::vector<FloatRow> fields_;
};

}  // namespace ldgmrd
