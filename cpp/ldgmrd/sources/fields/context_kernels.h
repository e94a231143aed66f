// What the neighbours of a run of coefficients say of their sizes and signs. Stored fields depend
// on every operation here, and on their order; docs/format.md defines them.
#pragma once

#include <cstdint>

#include "ldgmrd/simd/level.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd {

constexpr uint32_t kLongestRun = 64;
constexpr uint32_t kRunGuides = 3;
// Of either kind. The first few are in the run's own row, so the coder adds them one by one.
constexpr uint32_t kSizeFeatures = 18;
constexpr uint32_t kSignFeatures = 18;
constexpr uint32_t kOwnSizeFeatures = 3;
constexpr uint32_t kOwnSignFeatures = 2;

// Rows near a run, each at its first column. Two columns before and after a row can be read.
struct NearRows {
  const float* own;
  const float* up;
  const float* up2;
  const float* back;  // in the sheet before
  const float* back_up;
  const float* back_down;
  const float* back2;
};

// An entry has a coefficient in its high half and the mean size around it in its low one, each as
// the top 16 bits of a float.
struct GuideRow {
  const uint32_t* entries;
  const uint32_t* columns;
  float scale;
};

// Weights are integers. Those of sizes are read as the bits of floats, so that adding to them
// multiplies those.
struct ContextWeights {
  int32_t size[kSizeFeatures];
  int32_t sign[kSignFeatures];
};
constexpr float kSignWeightUnit = 0x1p-16F;

struct alignas(FloatRow) ContextRun {
  using Values = float[kLongestRun];

  // From predict(), without the features of the own row. The coder completes the means.
  Values means;
  Values leanings;
  // From the coder.
  Values recent;       // the running mean of the sizes before the last
  Values sign_misses;  // 0 where there is no sign
  Values size_features[kSizeFeatures];
  Values sign_features[kSignFeatures];

  uint32_t count;
  float lasting;  // the slow running mean of the sizes
  NearRows sizes;
  NearRows signs;  // coefficients over their expected sizes
  GuideRow guides[kRunGuides];
  GuideRow beside[3];
  float t[8];
};

LDGMRD_DECLARE_KERNEL(void predict_run(ContextRun& run, const ContextWeights& weights))
LDGMRD_DECLARE_KERNEL(void learn_run(ContextRun& run, ContextWeights& weights, float size_rate,
                                     float sign_rate))
// Makes a row of a guide from five rows of sizes, its own first, and its own signs.
LDGMRD_DECLARE_KERNEL(void pack_guide_row(const float* const* sizes, const float* signs,
                                          uint32_t count, float* room, uint32_t* entries))
// −ln of each of a multiple of 16 probabilities.
LDGMRD_DECLARE_KERNEL(void surprises(float* probabilities, uint32_t count))

}  // namespace ldgmrd
