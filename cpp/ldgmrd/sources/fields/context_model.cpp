#include "ldgmrd/sources/fields/context_model.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

namespace ldgmrd::sources::fields {
namespace {

constexpr int kLevelOfOne = 24;
constexpr size_t kMargin = 2;
constexpr size_t kNoGuide = SIZE_MAX;
constexpr float kLargestGuideScale = 0x1p32F;

constexpr float kFirstWeights[kSizeFeatures + kOddFeatures] = {
    0.125F, 0.1F,  0.08F,  0.18F, 0.05F,  0.04F, 0.012F, 0.12F, 0.05F, 0.018F,
    0.035F, 0.06F, 0.025F, 0.05F, 0.025F, 0.04F, 0.75F,  0.1F,  0.025F};
// Runs are short while a band is new, and where there is no row above to go by.
constexpr size_t kSeenInShortRuns = 1024;
constexpr size_t kLongestRecess = 100;  // coefficients, from one run that learns to the next
constexpr uint32_t kRecentSizes = 8;

constexpr float kZeroRow[kLongestRun + kLanes] = {};
constexpr uint32_t kZeroEntries[kLongestRun] = {};

}  // namespace

float size_of_level(uint32_t level) {
  return std::ldexp(level % 2 == 0 ? 1.F : 1.5F, static_cast<int>(level / 2) - kLevelOfOne / 2);
}

uint32_t level_of_size(double size) {
  int exponent = 0;
  const double fraction = std::frexp(size * 1.2, &exponent);
  const int level = 2 * (exponent - 1) + (fraction >= 0.75 ? 1 : 0) + kLevelOfOne;
  return std::clamp<int>(level, 1, kHighestLevel);
}

ContextModel::ContextModel(const std::vector<Band>& bands, uint32_t labels)
    : bands_(bands), guide_starts_(bands.size(), kNoGuide) {
  size_t count = 0;
  for (const Band& band : bands) {
    for (const uint32_t guide : band.guides) {
      if (guide_starts_[guide] != kNoGuide) continue;
      guide_starts_[guide] = count;
      count += volume(bands[guide].shape) + kLanes;
    }
  }
  guide_entries_.at_least(count);
  std::memcpy(run_.weights.size, kFirstWeights, sizeof kFirstWeights);
  run_.label_count = labels;
}

bool ContextModel::advance() {
  if (run_.count > 0) {
    end_run();
    if (column_ < columns_) return start_run(), true;
    end_row();
    if (sheet_ < places_.sheets.size()) return start_row(), true;
    ++band_;
  }
  while (band_ < bands_.size() && bands_[band_].level == 0) ++band_;
  if (band_ == bands_.size()) return false;
  start_band();
  return true;
}

void ContextModel::start_band() {
  const Band& band = bands_[band_];
  rows_ = band.rows();
  columns_ = band.columns();
  pitch_ = (columns_ + 2 * kLanes - 1) / kLanes * kLanes;
  places_ = own_places(band);
  step_ = volume(band.shape, band.axes.back() + 1);
  const size_t held = std::min<size_t>(band.sheets(), 3) * rows_ * pitch_ + 2 * kLanes;
  held_sizes_ = held_.at_least(2 * held);
  held_signs_ = held_sizes_ + held;
  std::fill_n(held_sizes_, 2 * held, 0.F);
  room_.resize(std::max(room_.size(), pitch_ + kLanes));
  guide_places_.clear();
  for (size_t k = 0; k < kGuides; ++k) {
    run_.guides[k] = {kZeroEntries, kZeroEntries, 0};
    if (k >= band.guides.size()) continue;
    const Band& guide = bands_[band.guides[k]];
    Places& places =
        guide_places_.emplace_back(guide_places(band, guide, guide_starts_[band.guides[k]]));
    places.columns.resize(columns_ + kLanes, uint32_t{places.columns.back()});
    run_.guides[k].scale =
        std::min(size_of_level(band.level) / size_of_level(guide.level), kLargestGuideScale);
  }
  for (size_t k = 0; k < kSizeFeatures + kOddFeatures; ++k) {
    int32_t first = 0;
    std::memcpy(&first, &kFirstWeights[k], sizeof first);
    run_.weights.size[k] += (first - run_.weights.size[k]) / 8;
  }
  std::fill_n(run_.weights.sign, kSignFeatures, 0);
  run_.recent = run_.lasting = size_of_level(band.level);
  sheet_ = row_ = seen_ = next_lesson_ = 0;
  start_row();
}

void ContextModel::start_row() {
  column_ = 0;
  float* own = &held_sizes_[row_start(sheet_, row_)];
  own[-2] = own[-1] = row_ > 0     ? held_sizes_[row_start(sheet_, row_ - 1)]
                      : sheet_ > 0 ? held_sizes_[row_start(sheet_ - 1, 0)]
                                   : run_.recent;
  start_run();
}

void ContextModel::start_run() {
  const size_t longest = seen_ < kSeenInShortRuns || rows_ == 1 ? kLanes : kLongestRun;
  run_.count = static_cast<uint32_t>(std::min(columns_ - column_, longest));
  run_.learns = seen_ >= next_lesson_;
  if (run_.learns) {
    const float youth = 256 / (256 + static_cast<float>(seen_));
    run_.size_rate = 6 + 60 * youth;
    run_.sign_rate = 0.3F + 2.2F * youth;
    next_lesson_ = seen_ + std::min(seen_ / 256, kLongestRecess);
  }
  const size_t own = row_start(sheet_, row_) + column_;
  float* const own_sizes = held_sizes_ + own;
  float* const own_signs = held_signs_ + own;
  const size_t back = row_start(sheet_ + 2, row_) + column_;
  const size_t back2 = row_start(sheet_ + 1, row_) + column_;
  const bool last_row = row_ + 1 == rows_;

  const float* none = kZeroRow + kMargin;
  const float* signs = held_signs_;
  run_.signs = {own_signs,
                row_ > 0 ? own_signs - pitch_ : none,
                row_ > 1 ? own_signs - 2 * pitch_ : none,
                sheet_ > 0 ? signs + back : none,
                sheet_ > 0 && row_ > 0 ? signs + back - pitch_ : none,
                sheet_ > 0 && !last_row ? signs + back + pitch_ : none,
                sheet_ > 1 ? signs + back2 : none};

  // Where a row of sizes is lacking, the nearest one that is known stands in.
  const float* sizes = held_sizes_;
  if (sheet_ + row_ == 0) std::fill(std::begin(usual_row_), std::end(usual_row_), run_.recent);
  NearRows& near = run_.sizes;
  near.own = own_sizes;
  near.up = row_ > 0 ? own_sizes - pitch_ : sheet_ > 0 ? sizes + back : usual_row_ + kMargin;
  near.up2 = row_ > 1 ? own_sizes - 2 * pitch_ : near.up;
  near.back = sheet_ > 0 ? sizes + back : near.up;
  near.back_up = sheet_ == 0 ? near.up2 : row_ > 0 ? near.back - pitch_ : near.back;
  near.back_down = sheet_ == 0 ? near.up2 : last_row ? near.back : near.back + pitch_;
  near.back2 = sheet_ > 1 ? sizes + back2 : sheet_ > 0 ? near.back : near.up2;

  for (size_t k = 0; k < guide_places_.size(); ++k) {
    const Places& places = guide_places_[k];
    run_.guides[k].entries = guide_entries_.data() + places.sheets[sheet_] + places.rows[row_];
    run_.guides[k].columns = &places.columns[column_];
  }
  predict_(run_);
}

void ContextModel::end_run() {
  const uint32_t last = std::min(run_.count, kRecentSizes);
  const float* end = run_.sizes.own + run_.count;
  // From a little above 0, so that the means never become denormal.
  const float mean = std::accumulate(end - last, end, 0x1p-20F) / static_cast<float>(last);
  run_.recent += (mean - run_.recent) * 0.7F;
  run_.lasting += (mean - run_.lasting) * (static_cast<float>(run_.count) * 0.002F);
  seen_ += run_.count;
  column_ += run_.count;
}

void ContextModel::end_row() {
  float* own = &held_sizes_[row_start(sheet_, row_)];
  own[-2] = own[-1] = own[0];
  own[columns_] = own[columns_ + 1] = own[columns_ - 1];
  if (++row_ < rows_) return;
  row_ = 0;
  ++sheet_;
  if (guide_starts_[band_] == kNoGuide) return;
  if (sheet_ > 1) pack_sheet(sheet_ - 2);
  if (sheet_ == places_.sheets.size()) pack_sheet(sheet_ - 1);
}

void ContextModel::pack_sheet(size_t sheet) {
  const auto kernel = LDGMRD_KERNEL(pack_guide_row);
  const auto sizes_at = [&](size_t s, size_t row) { return &held_sizes_[row_start(s, row)]; };
  const size_t before = sheet - (sheet > 0 ? 1 : 0);
  const size_t after = std::min(sheet + 1, places_.sheets.size() - 1);
  uint32_t* entries = guide_entries_.data() + guide_starts_[band_] + sheet * rows_ * columns_;
  for (size_t row = 0; row < rows_; ++row, entries += columns_) {
    const float* sizes[] = {sizes_at(sheet, row), sizes_at(sheet, row - (row > 0 ? 1 : 0)),
                            sizes_at(sheet, std::min(row + 1, rows_ - 1)), sizes_at(before, row),
                            sizes_at(after, row)};
    kernel(sizes, static_cast<uint32_t>(columns_), room_.data(), entries);
  }
}

}  // namespace ldgmrd::sources::fields
