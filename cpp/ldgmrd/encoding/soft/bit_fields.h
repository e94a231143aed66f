// The fields that soft decimation puts on the code bits, in the number format of each engine. A
// range is of rows of 16 code bits, and on a lifted graph of whole bundles of them.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/soft/reinforcement_kernels.h"

namespace ldgmrd {

class TotalFields {
 public:
  TotalFields(uint32_t rows, Random& random);

  // Gives code bits that have no messages yet their random first fields.
  void start(DoubledRow* totals, uint32_t first, uint32_t end);
  // Once before the reinforcement that follows each sweep.
  void stir();
  void reinforce(DoubledRow* totals, const uint32_t* unturned, uint32_t first, uint32_t end,
                 const Reinforcement& shape);
  void take_back(DoubledRow* totals, uint32_t row);

 private:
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
