// Goes through the bands of a field a run at a time, and expects a size and a sign of each
// coefficient from those that came before it. Sizes are in steps of the lattice.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ldgmrd/sources/fields/band_layout.h"
#include "ldgmrd/sources/fields/context_kernels.h"

namespace ldgmrd::sources::fields {

// The mean size that a band's level stands for, and the level of a mean size.
float size_of_level(uint32_t level);
uint32_t level_of_size(double size);
constexpr uint32_t kHighestLevel = 140;

class ContextModel {
 public:
  explicit ContextModel(const std::vector<Band>& bands);

  // Moves to the next run of the bands whose level is above 0, after it has learned from this one.
  // The caller then completes run() and fills sizes() and signs(). False at the end.
  bool advance();

  ContextRun& run() { return run_; }
  const ContextWeights& weights() const { return weights_; }
  float* sizes() const { return sizes_; }
  float* signs() const { return signs_; }
  float& recent() { return recent_; }
  // Of the run's first coefficient among those of all bands, and from each to the next.
  size_t place() const { return places_.sheets[sheet_] + places_.rows[row_] + column_ * step_; }
  size_t step() const { return step_; }

 private:
  void start_band();
  void start_row();
  void start_run();
  void end_run();
  void end_row();
  void pack_sheet(size_t sheet);
  // In the last three sheets.
  size_t row_start(size_t sheet, size_t row) const {
    return (sheet % 3 * rows_ + row) * (columns_ + 2 * kMargin) + kMargin;
  }

  static constexpr size_t kMargin = 2;

  ContextRun run_{};
  ContextWeights weights_{};
  const std::vector<Band>& bands_;
  std::vector<ContextWeights> learned_;  // by the end of each band
  std::vector<bool> guiding_;
  std::unique_ptr<uint32_t[]> guide_entries_;

  size_t band_ = 0;
  size_t rows_ = 0;
  size_t columns_ = 0;
  size_t step_ = 0;
  Places places_;
  std::vector<Places> guide_places_;
  std::vector<float> held_sizes_;
  std::vector<float> held_signs_;
  std::vector<float> room_;

  size_t sheet_ = 0;
  size_t row_ = 0;
  size_t column_ = 0;
  size_t seen_ = 0;  // in this band
  size_t runs_ = 0;
  float recent_ = 0;
  float* sizes_ = nullptr;
  float* signs_ = nullptr;
  float usual_row_[kLongestRun + kLanes]{};
};

}  // namespace ldgmrd::sources::fields
