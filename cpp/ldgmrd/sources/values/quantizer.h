// Looks the values of a group up in its codebooks, at one noise. Each step of the lattice is cut
// into cells, and a table says what holds in the middle of each.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ldgmrd/base/huge_pages.h"
#include "ldgmrd/sources/values/codebooks.h"

namespace ldgmrd::sources {

class Quantizer {
 public:
  // The codebooks must outlive it. Each function below reads and writes an item for each value.
  Quantizer(const Codebooks& books, double noise, std::vector<double> values);

  // Whether the density changes little over a step.
  bool at_high_rate() const { return books_.bins.empty() || books_.variance > 24; }

  // `labels` has the bits of the planes before this one.
  void gaps(uint32_t plane, const uint8_t* labels, float* out) const;
  // Each value's cheapest entry in the codebook of its label.
  void indices(const uint8_t* labels, int64_t* out) const;

 private:
  void add_row(const Gaps& gaps, int32_t cell, const std::array<int64_t, kMaxLabels>& indices);
  void tabulate_period();
  void tabulate_core();
  // Calls tabled(k, row, cell) for value k, or alone(k) if the table does not reach it.
  template <class Tabled, class Alone>
  void for_each_value(const Tabled& tabled, const Alone& alone) const;

  const Codebooks& books_;
  double stiffness_;
  std::vector<double> values_;
  Uncleared<int32_t> cells_;
  uint32_t cell_bits_;  // log₂ of the cells in a step
  int64_t origin_;      // the index at cell 0, and a multiple of the number of labels
  int32_t core_start_ = 0;
  uint32_t core_cells_ = 0;

  // The rows: those of one period of the labels, which serve outside the core, and then the core's.
  std::vector<float> first_gaps_;
  std::vector<std::array<float, 2>> second_gaps_;
  std::vector<std::array<int16_t, kMaxLabels>> ahead_;  // of the index at the start of the step
};

}  // namespace ldgmrd::sources
