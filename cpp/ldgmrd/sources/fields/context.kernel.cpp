#include "ldgmrd/sources/fields/context_lanes.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace contexts {
namespace {

constexpr int32_t kLeastSizeWeight = 0x3A800000;    // 2⁻¹⁰
constexpr int32_t kLargestSizeWeight = 0x40800000;  // 4
constexpr int32_t kLargestSignWeight = 1 << 22;
constexpr float kSignWeightUnit = 0x1p-20F;
// Slopes are summed as integers in this unit, so that their order is free. None can overflow, as no
// feature is over 2¹⁰ means, and no miss over 3.
constexpr float kSlopeUnit = 0x1p-12F;

LDGMRD_INLINE float sign_weight(const ContextRun& run, uint32_t feature) {
  return static_cast<float>(run.weights.sign[feature]) * kSignWeightUnit;
}

LDGMRD_INLINE Ints guide_entries(const GuideRow& guide, uint32_t first) {
  const uint32_t* columns = guide.columns + first;
#if defined(__AVX2__)
  if (columns[kWidth - 1] - columns[0] < kWidth) {
    const Ints near = at(guide.entries + columns[0]);
    const Ints index = at(columns) - static_cast<int32_t>(columns[0]);
#if defined(__AVX512F__)
    return Ints(_mm512_maskz_permutexvar_epi32(0xFFFF, __m512i(index), __m512i(near)));
#else
    return Ints(_mm256_permutevar8x32_epi32(__m256i(near), __m256i(index)));
#endif
  }
#endif
  Ints entries;
  for (uint32_t k = 0; k < kWidth; ++k)
    entries[k] = static_cast<int32_t>(guide.entries[columns[k]]);
  return entries;
}

template <bool kLearns>
void predict(ContextRun& run) {
  float sign_weights[kSignFeatures];
  for (uint32_t k = 0; k < kSignFeatures; ++k) sign_weights[k] = sign_weight(run, k);
  const NearRows& sizes = run.sizes;
  const NearRows& signs = run.signs;
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    Floats expected{};
    Floats leaning{};
    uint32_t size_feature = 0;
    uint32_t sign_feature = 0;
    const auto size = [&](Floats value) __attribute__((always_inline)) {
      if (kLearns) put(run.size_features[size_feature] + k, value);
      expected += value * size_weight(run, size_feature++);
    };
    const auto sign = [&](Floats value) __attribute__((always_inline)) {
      if (kLearns) put(run.sign_features[sign_feature] + k, value);
      leaning += value * sign_weights[kOwnSignFeatures + sign_feature++];
    };
    size(0.0625F - Floats{});
    size(run.recent - Floats{});
    size(run.lasting - Floats{});
    size(at(sizes.up + k));
    size(at(sizes.up2 + k));
    size(pair_at(sizes.up + k, 1));
    size(pair_at(sizes.up + k, 2) + pair_at(sizes.up2 + k, 1));
    size(at(sizes.back + k));
    size(at(sizes.back2 + k));
    size(pair_at(sizes.back + k, 1) + (at(sizes.back_up + k) + at(sizes.back_down + k)));
    sign(at(signs.up + k));
    sign(at(signs.up2 + k));
    sign(at(signs.up + k - 1));
    sign(at(signs.up + k + 1));
    sign(at(signs.back + k));
    sign(at(signs.back2 + k));
    sign(at(signs.back + k - 1));
    sign(at(signs.back + k + 1));
    sign(at(signs.back_up + k));
    sign(at(signs.back_down + k));
#pragma GCC unroll 3
    for (const GuideRow& guide : run.guides) {
      const Ints entries = guide_entries(guide, k);
      size(Floats(entries & -0x10000) * guide.scale);
      size(Floats(entries << 16) * guide.scale);
    }
    put(run.expected + k, expected);
    put(run.leanings + k, leaning);
  }
}

// Moves each weight by the rate times Σ misses × feature(its number, place).
template <uint32_t kFeatures, class Feature>
LDGMRD_INLINE void learn_weights(const float* misses, uint32_t count, const Feature& feature,
                                 int32_t* weights, float rate, int32_t low, int32_t high) {
  using Four = int32_t __attribute__((vector_size(16)));
  using FourFloats = float __attribute__((vector_size(16)));
  constexpr float kLongestStep = 0x1p24F;
#pragma GCC unroll 4
  for (uint32_t first = 0; first < kFeatures; first += 4) {
    const uint32_t some = kFeatures - first < 4 ? kFeatures - first : 4;
    Ints sums[4] = {};
    for (uint32_t k = 0; k < count; k += kWidth) {
#pragma GCC unroll 4
      for (uint32_t j = 0; j < some; ++j)
        sums[j] += truncated(at(misses + k) * feature(first + j, k));
    }
    Four fours[4][kWidth / 4];
    __builtin_memcpy(fours, sums, sizeof fours);
    for (auto& parts : fours) {
      for (uint32_t part = 1; part < kWidth / 4; ++part) parts[0] += parts[part];
    }
    const auto pairs = [](Four a, Four b) {
      return __builtin_shufflevector(a, b, 0, 2, 4, 6) + __builtin_shufflevector(a, b, 1, 3, 5, 7);
    };
    const Four slopes = pairs(pairs(fours[0][0], fours[1][0]), pairs(fours[2][0], fours[3][0]));
    FourFloats steps = __builtin_convertvector(slopes, FourFloats) * rate;
    steps = steps < kLongestStep ? steps : kLongestStep;
    steps = steps > -kLongestStep ? steps : -kLongestStep;
    Four moved{};
    __builtin_memcpy(&moved, weights + first, some * sizeof *weights);
    moved += __builtin_convertvector(steps, Four);
    moved = moved < high ? moved : high;
    moved = moved > low ? moved : low;
    __builtin_memcpy(weights + first, &moved, some * sizeof *weights);
  }
}

void learn(ContextRun& run) {
  alignas(FloatRow) float misses[3][kLongestRun];
  const uint32_t count = run.count;
  const float* sizes = run.sizes.own;
  const float* signs = run.signs.own;
  for (uint32_t k = 0; k < count; k += kWidth) {
    const auto miss_of = [&](Floats mean) __attribute__((always_inline)) {
      const Floats miss = at_most((at(sizes + k) - mean) / (mean + 0.625F), 3);
      return where(inside(run, k), miss / mean * (1 / kSlopeUnit));
    };
    put(misses[0] + k, miss_of(at(run.expected + k)));
    put(misses[1] + k, where(odd_places(), miss_of(at(run.means + k))));
    const Ints odds = at(run.odds + k);
    const Floats surprise = floats((~odds >> 31 & 256) - (odds & 255));
    put(misses[2] + k, surprise * size_of(at(signs + k)) * (1 / kSlopeUnit / 256));
  }

  learn_weights<kSizeFeatures>(
      misses[0], count, [&](uint32_t j, uint32_t k) { return at(run.size_features[j] + k); },
      run.weights.size, run.size_rate, kLeastSizeWeight, kLargestSizeWeight);
  learn_weights<kOddFeatures>(
      misses[1], count,
      [&](uint32_t j, uint32_t k) {
        return j == 0 ? at(run.expected + k) : pair_at(sizes + k, j == 1 ? 1 : 3);
      },
      run.weights.size + kSizeFeatures, run.size_rate * 0.375F, kLeastSizeWeight,
      kLargestSizeWeight);
  learn_weights<kSignFeatures>(
      misses[2], count,
      [&](uint32_t j, uint32_t k) {
        return at(j < kOwnSignFeatures ? signs + k - 1 - j
                                       : run.sign_features[j - kOwnSignFeatures] + k);
      },
      run.weights.sign, run.sign_rate, -kLargestSignWeight, kLargestSignWeight);
}

}  // namespace
}  // namespace contexts

void predict_run(ContextRun& run) {
  run.learns ? contexts::predict<true>(run) : contexts::predict<false>(run);
}

uint64_t classify_run(ContextRun& run, bool odds_too) {
  using namespace contexts;
  if (odds_too) extend_evens(run.sizes.own, run.count);
  uint64_t shifted = 0;
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    const Floats means = odds_too ? means_at(run, run.sizes.own, k) : at(run.expected + k);
    const Classes classes(means, run.label_count);
    put(run.means + k, means);
    put(run.tables + k, classes.of(at(run.labels + k)));
    put(run.shifts + k, classes.shifts);
    shifted |= bits_above(floats(classes.shifts & inside(run, k)), 0, k);
  }
  return shifted;
}

uint64_t weigh_signs(ContextRun& run) {
  using namespace contexts;
  float* own = run.signs.own;
  uint64_t signed_ones = 0;
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    const Floats size = where(inside(run, k), at(run.sizes.own + k));
    put(own + k, at_most(size / (at(run.means + k) + 0.0625F), 2));
    signed_ones |= bits_above(size, 0, k);
  }
  if (signed_ones == 0) return 0;
  const float last_weight = sign_weight(run, 0);
  const float before_weight = sign_weight(run, 1);
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    const Floats leaning = at(run.leanings + k);
    const Floats last = size_of(at(own + k - 1)) * last_weight;
    const Floats before = size_of(at(own + k - 2)) * before_weight;
    const auto odds = [&](Floats total) __attribute__((always_inline)) {
      const Floats x = within(total * at(own + k), 1);
      return truncated(x * (2.F - size_of(x)) * 120.F + 128.5F);
    };
    put(run.odds + k, odds(leaning + before + last) | odds(leaning - before + last) << 8 |
                          odds(leaning + before - last) << 16 |
                          odds(leaning - before - last) << 24);
  }
  return signed_ones;
}

void finish_run(ContextRun& run, bool with_points) {
  using namespace contexts;
  float* signs = run.signs.own;
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    put(signs + k, Ints(at(signs + k)) | (at(run.odds + k) & INT32_MIN & (at(signs + k) > 0)));
  }
  signs[run.count] = signs[run.count + 1] = 0;
  const float last_weight = sign_weight(run, 0);
  const float before_weight = sign_weight(run, 1);
  for (uint32_t k = 0; with_points && k < run.count; k += kWidth) {
    const Floats means = at(run.means + k);
    const Floats size = Moves(run.label_count, means).point(at(run.sizes.own + k));
    // Even a 0 moves towards the sign that its neighbours suggest, those after it included.
    const Floats leaning = at(run.leanings + k) + pair_at(signs + k, 1) * last_weight +
                           pair_at(signs + k, 2) * before_weight;
    put(run.points + k, Floats(Ints(size) | (Ints(at(signs + k)) & INT32_MIN)) +
                            within(leaning, 0.5F) * 0.375F / (means + 0.4F));
  }
  if (run.learns) learn(run);
}

void pack_guide_row(const float* const* sizes, uint32_t count, float* room, uint32_t* entries) {
  using namespace contexts;
  for (uint32_t k = 0; k < count + 4; k += kWidth) {
    const auto row = [&](int index) { return at(sizes[index] + k - 2); };
    put(room + k, row(0) + ((row(1) + row(2)) + (row(3) + row(4))));
  }
  for (uint32_t k = 0; k < count; k += kWidth) {
    const float* own = room + k + 2;
    const Floats mean = (at(own) + pair_at(own, 1) + pair_at(own, 2) * 0.5F) * 0.05F;
    put(entries + k, (Ints(at(sizes[0] + k)) & -0x10000) | Ints(mean) >> 16);
  }
}

}  // namespace ldgmrd::LDGMRD_LEVEL
