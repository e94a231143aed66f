// The work on a run of coefficients, in the order that a decoder calls it. Stored fields depend on
// every operation, and on their order; docs/format.md defines them. Sizes are in steps.
#pragma once

#include <cstdint>

#include "ldgmrd/simd/level.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd {

constexpr uint32_t kLongestRun = 64;
constexpr uint32_t kGuides = 3;

// The even places of a run come first, and each has an expected size from what came before the run.
// An odd place weighs that with the even ones around it. Of the features of a sign, the first two
// are the signs before it in its row.
constexpr uint32_t kSizeFeatures = 16;
constexpr uint32_t kOddFeatures = 3;
constexpr uint32_t kSignFeatures = 12;
constexpr uint32_t kOwnSignFeatures = 2;

// Expected sizes have four classes in an octave, and this many of them below 1.
constexpr int kClassesBelowOne = 36;
// The last four classes serve every higher octave too, each with one more plain bit.
constexpr int first_shifted_class(uint32_t labels) {
  return kClassesBelowOne + 4 * static_cast<int>(labels) + 6;
}

// Rows near a run, each at its first column. Four columns before and after a row can be read.
struct NearRows {
  float* own;
  const float* up;
  const float* up2;
  const float* back;  // in the sheet before
  const float* back_up;
  const float* back_down;
  const float* back2;
};

// An entry has a size in its high half and the mean size around it in its low one, each as
// the top 16 bits of a float. The columns never fall, and 16 entries can be read from each on.
struct GuideRow {
  const uint32_t* entries;
  const uint32_t* columns;
  float scale;
};

// Weights are integers. Those of sizes are read as the bits of floats, so that adding to them
// multiplies those.
struct ContextWeights {
  int32_t size[kSizeFeatures + kOddFeatures];
  int32_t sign[kSignFeatures];
};

struct alignas(FloatRow) ContextRun {
  template <class T>
  using Each = T[kLongestRun];

  Each<float> expected;
  Each<float> leanings;  // towards a plus
  Each<int32_t> labels;
  Each<float> means;     // what is expected at an even place, and the better guess at an odd one
  Each<int32_t> tables;  // of the index less its plain bits
  Each<int32_t> shifts;  // the number of those
  // The odds of a plus in 256ths, in byte 2a + b if a is 1 for a minus just before, and b for one
  // before that. The coder leaves the right one in byte 0, and the sign in the highest bit.
  Each<uint32_t> odds;
  Each<float> points;
  Each<float> size_features[kSizeFeatures];
  Each<float> sign_features[kSignFeatures - kOwnSignFeatures];

  ContextWeights weights;
  uint32_t count;
  uint32_t label_count;  // 2 with a plane, and else 1
  bool learns;
  float size_rate;  // what a unit of slope adds to a weight
  float sign_rate;
  float recent;   // a running mean of the sizes
  float lasting;  // a slower one
  NearRows sizes;
  NearRows signs;  // coefficients over their means
  GuideRow guides[kGuides];
};

// Fills `expected` and `leanings`.
LDGMRD_DECLARE_KERNEL(void predict_run(ContextRun& run))
// Fills `means`, `tables` and `shifts`, which hold at the odd places only if the even ones have
// their sizes. Returns a bit for each place with a shift.
LDGMRD_DECLARE_KERNEL(uint64_t classify_run(ContextRun& run, bool odds_too))
// Once all sizes are known. Fills `odds`, and returns a bit for each size that is not 0.
LDGMRD_DECLARE_KERNEL(uint64_t weigh_signs(ContextRun& run))
// Gives the own row its signs, fills `points` if asked, and learns if the run is to.
LDGMRD_DECLARE_KERNEL(void finish_run(ContextRun& run, bool with_points))

// Makes a row of a guide from five rows of sizes, its own first. It may write 15
// entries too many.
LDGMRD_DECLARE_KERNEL(void pack_guide_row(const float* const* sizes, uint32_t count, float* room,
                                          uint32_t* entries))

}  // namespace ldgmrd
