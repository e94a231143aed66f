#include "ldgmrd/sources/fields/context_model.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int kLevelOfOne = 24;
constexpr float kFirstSizeWeights[kSizeFeatures] = {.1F,  .04F, .08F, .05F, .3F,  .1F,
                                                    .04F, .06F, .04F, .1F,  .04F, .06F,
                                                    .03F, .05F, .02F, .04F, .02F, .03F};
constexpr float kZeroRow[kLongestRun + kLanes] = {};
constexpr uint32_t kZeroEntries[kLongestRun] = {};

int32_t bits_of_weight(float weight) {
  int32_t bits = 0;
  std::memcpy(&bits, &weight, sizeof bits);
  return bits;
}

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

ContextModel::ContextModel(const std::vector<Band>& bands)
    : bands_(bands), learned_(bands.size()), guiding_(bands.size()) {
  size_t count = 0;
  for (const Band& band : bands) {
    count += volume(band.shape);
    for (const uint32_t guide : band.guides) guiding_[guide] = true;
  }
  guide_entries_.reset(new uint32_t[count]);
  std::transform(std::begin(kFirstSizeWeights), std::end(kFirstSizeWeights), weights_.size,
                 bits_of_weight);
  run_.t[0] = TUNEF(t0, 0.04);
  run_.t[1] = TUNEF(t1, 0.5);
  run_.t[2] = TUNEF(t2, 0.4);
  run_.t[3] = TUNEF(t3, 4);
  run_.t[4] = TUNEF(t4, 0.5);
}

bool ContextModel::advance() {
  if (run_.count > 0) {
    end_run();
    if (column_ < columns_) return start_run(), true;
    end_row();
    if (sheet_ < places_.sheets.size()) return start_row(), true;
    learned_[band_++] = weights_;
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
  places_ = own_places(band);
  step_ = volume(band.shape, band.axes.back() + 1);
  const size_t held = std::min<size_t>(band.sheets(), 3) * rows_ * (columns_ + 2 * kMargin);
  held_sizes_.resize(std::max(held_sizes_.size(), held + 2 * kLanes));
  held_signs_.assign(held + 2 * kLanes, 0);
  room_.resize(std::max(room_.size(), columns_ + 2 * kLanes));
  guide_places_.clear();
  for (size_t k = 0; k < kRunGuides; ++k) {
    run_.guides[k] = {kZeroEntries, kZeroEntries, 0};
    run_.beside[k] = {kZeroEntries, kZeroEntries, 0};
    if (k >= band.guides.size()) continue;
    const Band& guide = bands_[band.guides[k]];
    Places& places = guide_places_.emplace_back(guide_places(band, guide));
    places.columns.resize(columns_ + kLanes);
    run_.guides[k].scale =
        TUNE(gscale, 1) ? size_of_level(band.level) / size_of_level(guide.level) : 1;
  }
  if (TUNE(inherit, 0) && !band.guides.empty()) weights_ = learned_[band.guides[0]];
  for (size_t k = 0; k < kSizeFeatures; ++k) {
    weights_.size[k] += (bits_of_weight(kFirstSizeWeights[k]) - weights_.size[k]) * TUNE(pull, 0.5);
  }
  for (int32_t& weight : weights_.sign) weight *= TUNE(signkeep, 0);
  recent_ = run_.lasting = size_of_level(band.level);
  sheet_ = row_ = seen_ = runs_ = 0;
  start_row();
}

void ContextModel::start_row() {
  column_ = 0;
  float* own = &held_sizes_[row_start(sheet_, row_)];
  own[-2] = own[-1] = row_ > 0     ? held_sizes_[row_start(sheet_, row_ - 1)]
                      : sheet_ > 0 ? held_sizes_[row_start(sheet_ - 1, 0)]
                                   : recent_;
  start_run();
}

void ContextModel::start_run() {
  run_.count = static_cast<uint32_t>(
      std::min<size_t>(columns_ - column_, seen_ < TUNE(shortrun, 512) ? kLanes : kLongestRun));
  const size_t own = row_start(sheet_, row_) + column_;
  sizes_ = &held_sizes_[own];
  signs_ = &held_signs_[own];
  const size_t pitch = columns_ + 2 * kMargin;
  const size_t back = row_start(sheet_ + 2, row_) + column_;
  const size_t back2 = row_start(sheet_ + 1, row_) + column_;
  const bool last_row = row_ + 1 == rows_;

  const float* none = kZeroRow + kMargin;
  const float* signs = held_signs_.data();
  run_.signs = {signs_,
                row_ > 0 ? signs_ - pitch : none,
                row_ > 1 ? signs_ - 2 * pitch : none,
                sheet_ > 0 ? signs + back : none,
                sheet_ > 0 && row_ > 0 ? signs + back - pitch : none,
                sheet_ > 0 && !last_row ? signs + back + pitch : none,
                sheet_ > 1 ? signs + back2 : none};

  // Where a row of sizes is lacking, the nearest one that is known stands in.
  const float* sizes = held_sizes_.data();
  if (sheet_ + row_ == 0) std::fill(std::begin(usual_row_), std::end(usual_row_), recent_);
  NearRows& near = run_.sizes;
  near.own = sizes_;
  near.up = row_ > 0 ? sizes_ - pitch : sheet_ > 0 ? sizes + back : usual_row_ + kMargin;
  near.up2 = row_ > 1 ? sizes_ - 2 * pitch : near.up;
  near.back = sheet_ > 0 ? sizes + back : near.up;
  near.back_up = sheet_ == 0 ? near.up2 : row_ > 0 ? near.back - pitch : near.back;
  near.back_down = sheet_ == 0 ? near.up2 : last_row ? near.back : near.back + pitch;
  near.back2 = sheet_ > 1 ? sizes + back2 : sheet_ > 0 ? near.back : near.up2;

  for (size_t k = 0; k < guide_places_.size(); ++k) {
    const Places& places = guide_places_[k];
    run_.guides[k].entries = &guide_entries_[places.sheets[sheet_] + places.rows[row_]];
    run_.guides[k].columns = &places.columns[column_];
  }
  LDGMRD_KERNEL(predict_run)(run_, weights_);
}

void ContextModel::end_run() {
  const auto seen = static_cast<float>(seen_);
  const float size_rate = TUNEF(r0, 0.003) + TUNEF(r1, 0.06) / (1 + seen / TUNEF(r2, 200));
  const float sign_rate = TUNEF(s0, 0.01) + TUNEF(s1, 0.2) / (1 + seen / TUNEF(s2, 200));
  if (seen_ < TUNE(allseen, 1e9) || ++runs_ % static_cast<int>(TUNE(every, 4)) == 0)
    LDGMRD_KERNEL(learn_run)(run_, weights_, size_rate, sign_rate);
  run_.lasting += (recent_ - run_.lasting) * (static_cast<float>(run_.count) * TUNEF(slow, 0.004));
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
  if (!guiding_[band_]) return;
  if (sheet_ > 1) pack_sheet(sheet_ - 2);
  if (sheet_ == places_.sheets.size()) pack_sheet(sheet_ - 1);
}

void ContextModel::pack_sheet(size_t sheet) {
  const auto kernel = LDGMRD_KERNEL(pack_guide_row);
  const auto sizes_at = [&](size_t s, size_t row) { return &held_sizes_[row_start(s, row)]; };
  const size_t before = sheet - (sheet > 0 ? 1 : 0);
  const size_t after = std::min(sheet + 1, places_.sheets.size() - 1);
  uint32_t* entries = &guide_entries_[bands_[band_].offset + sheet * rows_ * columns_];
  for (size_t row = 0; row < rows_; ++row, entries += columns_) {
    const float* sizes[] = {sizes_at(sheet, row), sizes_at(sheet, row - (row > 0 ? 1 : 0)),
                            sizes_at(sheet, std::min(row + 1, rows_ - 1)), sizes_at(before, row),
                            sizes_at(after, row)};
    kernel(sizes, &held_signs_[row_start(sheet, row)], static_cast<uint32_t>(columns_),
           room_.data(), entries);
  }
}

}  // namespace ldgmrd::sources::fields
