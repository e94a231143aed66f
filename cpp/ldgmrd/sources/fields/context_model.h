// Goes through the bands of a field a run at a time, and expects a size and a sign of each
// coefficient from those that came before it. Sizes are in steps of the lattice.
#pragma once

#include <cstdint>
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
  ContextModel(const std::vector<Band>& bands, uint32_t labels);

  // Moves to the next run of the bands whose level is above 0, and predicts it. The caller then
  // takes run() through the other kernels. False at the end.
  bool advance();

  ContextRun& run() { return run_; }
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
    return (sheet % 3 * rows_ + row) * pitch_ + kLanes;
  }

  ContextRun run_{};
  const std::vector<Band>& bands_;
  std::vector<size_t> guide_starts_;  // in the entries, or kNoGuide
  Uncleared<uint32_t> guide_entries_;
  decltype(&baseline::predict_run) predict_ = LDGMRD_KERNEL(predict_run);

  size_t band_ = 0;
  size_t rows_ = 0;
  size_t columns_ = 0;
  size_t pitch_ = 0;
  size_t step_ = 0;
  Places places_;
  std::vector<Places> guide_places_;
  Uncleared<float> held_;
  float* held_sizes_ = nullptr;
  float* held_signs_ = nullptr;
  std::vector<float> room_;

  size_t sheet_ = 0;
  size_t row_ = 0;
  size_t column_ = 0;
  size_t seen_ = 0;  // in this band
  size_t next_lesson_ = 0;
  float usual_row_[kLongestRun + kLanes]{};
};

}  // namespace ldgmrd::sources::fields
