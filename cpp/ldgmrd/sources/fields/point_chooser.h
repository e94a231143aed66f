// Chooses the points of a run for the writer and the pilot.
#pragma once

#include <algorithm>

#include "ldgmrd/sources/fields/band_passes.h"
#include "ldgmrd/sources/fields/choice_kernels.h"
#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/scale_classes.h"

namespace ldgmrd::sources::fields {

class PointChooser {
 public:
  explicit PointChooser(const Wanted& wanted);

  // With the labels of the run, unless it is to draw them as an ideal plane would.
  void choose(ContextModel& model, const AdaptiveTable* tables, bool draws);

  int64_t index(size_t k) const { return choice_.indices[k] + giant_parts_[k]; }
  uint32_t symbol(size_t k, uint32_t shift) const {
    return static_cast<uint32_t>(std::min<int64_t>(index(k) >> shift, kEscape));
  }
  uint32_t minus(uint32_t k) const { return minuses_ >> k & 1; }
  const float* gaps() const { return choice_.gaps; }
  // Σ (error / noise)² so far.
  double error();

 private:
  ChoiceRun choice_{};
  int64_t giant_parts_[kLongestRun]{};
  Wanted wanted_;
  uint64_t minuses_ = 0;
  uint64_t giants_ = 0;
  uint32_t runs_ = 0;
  double error_ = 0;
  decltype(&baseline::take_coefficients) take_ = LDGMRD_KERNEL(take_coefficients);
  decltype(&baseline::choose_points) choose_ = LDGMRD_KERNEL(choose_points);
};

}  // namespace ldgmrd::sources::fields
