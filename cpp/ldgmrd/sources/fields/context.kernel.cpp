#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/fields/context_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace {

constexpr int32_t kLeastSizeWeight = 0x3A800000;    // 2⁻¹⁰
constexpr int32_t kLargestSizeWeight = 0x40800000;  // 4
constexpr int32_t kLargestSignWeight = 1 << 22;
constexpr float kOctaveOfWeight = 1 << 23;

LDGMRD_INLINE Floats at(const float* from) { return read<Floats>(from); }
LDGMRD_INLINE void put(float* to, Floats value) { __builtin_memcpy(to, &value, sizeof value); }
LDGMRD_INLINE Lanes lanes_at(const float* from) {
  return by_part([&](uint32_t p) { return at(from + p * kWidth); });
}
LDGMRD_INLINE float size_weight(const ContextWeights& weights, uint32_t feature) {
  return read<float>(&weights.size[feature]);
}

LDGMRD_INLINE Ints guide_entries(const GuideRow& guide, uint32_t first) {
  Ints entries;
  for (uint32_t k = 0; k < kWidth; ++k) {
    entries[k] = static_cast<int32_t>(guide.entries[guide.columns[first + k]]);
  }
  return entries;
}
LDGMRD_INLINE Floats guide_value(Ints entries) { return Floats(entries & -0x10000); }
LDGMRD_INLINE Floats guide_size(Ints entries) { return Floats(entries & 0x7FFF0000); }
LDGMRD_INLINE Floats guide_mean(Ints entries) { return Floats((entries & 0x7FFF) << 16); }

// Σ errors × feature over the run: lane by lane, and then by halves.
template <uint32_t kFeatures>
void slopes_of(const float* errors, const float (*features)[kLongestRun], uint32_t count,
               float* slopes) {
  using Four = float __attribute__((vector_size(16)));
  for (uint32_t feature = 0; feature < kFeatures; ++feature) {
    Lanes sums = lanes_at(errors) * lanes_at(features[feature]);
    for (uint32_t first = kLanes; first < count; first += kLanes) {
      sums = sums + lanes_at(errors + first) * lanes_at(features[feature] + first);
    }
    Four fours[4];
    __builtin_memcpy(fours, &sums, sizeof fours);
    const Four sum = (fours[0] + fours[2]) + (fours[1] + fours[3]);
    slopes[feature] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
  }
}

LDGMRD_INLINE int32_t stepped(int32_t weight, float step, float most, int32_t low, int32_t high) {
  step = step < most ? step : most;
  step = step > -most ? step : -most;
  weight += static_cast<int32_t>(step);
  weight = weight < high ? weight : high;
  return weight > low ? weight : low;
}

}  // namespace

void predict_run(ContextRun& run, const ContextWeights& weights) {
  float sign_weights[kSignFeatures];
  for (uint32_t k = 0; k < kSignFeatures; ++k) {
    sign_weights[k] = static_cast<float>(weights.sign[k]) * kSignWeightUnit;
  }
  const NearRows sizes = run.sizes;
  const NearRows signs = run.signs;
  const uint32_t end = (run.count + kLanes - 1) / kLanes * kLanes;
  for (uint32_t k = 0; k < end; k += kWidth) {
    Floats mean{};
    Floats leaning{};
    uint32_t size_feature = kOwnSizeFeatures;
    uint32_t sign_feature = kOwnSignFeatures;
    const auto size = [&](Floats value) __attribute__((always_inline)) {
      put(run.size_features[size_feature] + k, value);
      mean += value * size_weight(weights, size_feature++);
    };
    const auto sign = [&](Floats value) __attribute__((always_inline)) {
      put(run.sign_features[sign_feature] + k, value);
      leaning += value * sign_weights[sign_feature++];
    };
    size(run.lasting - Floats{});
    size(run.t[0] - Floats{});
    size(at(sizes.up + k));
    size(at(sizes.up2 + k));
    size((at(sizes.up + k - 1) + at(sizes.up + k + 1)) * 0.5F);
    size(((at(sizes.up + k - 2) + at(sizes.up + k + 2)) +
          (at(sizes.up2 + k - 1) + at(sizes.up2 + k + 1))) *
         0.25F);
    size(at(sizes.back + k));
    size(at(sizes.back2 + k));
    size(((at(sizes.back + k - 1) + at(sizes.back + k + 1)) +
          (at(sizes.back_up + k) + at(sizes.back_down + k))) *
         0.25F);
    sign(at(signs.up + k));
    sign(at(signs.up2 + k));
    sign(at(signs.back + k));
    sign(at(signs.back2 + k));
    sign(at(signs.up + k - 1));
    sign(at(signs.up + k + 1));
    sign(at(signs.back + k - 1));
    sign(at(signs.back + k + 1));
    sign(at(signs.back_up + k));
    sign(at(signs.back_down + k));
#pragma GCC unroll 3
    for (const GuideRow& guide : run.guides) {
      const Ints entries = guide_entries(guide, k);
      size(guide_size(entries) * guide.scale);
      size(guide_mean(entries) * guide.scale);
      sign(guide_value(entries) / (guide_mean(entries) + run.t[1]));
    }
#pragma GCC unroll 3
    for (const GuideRow& guide : run.beside) {
      const Ints entries = guide_entries(guide, k);
      sign(guide_value(entries) / (guide_mean(entries) + run.t[1]));
    }
    put(run.means + k, mean);
    put(run.leanings + k, leaning);
  }
}

void learn_run(ContextRun& run, ContextWeights& weights, float size_rate, float sign_rate) {
  alignas(FloatRow) ContextRun::Values size_misses;
  const uint32_t end = (run.count + kLanes - 1) / kLanes * kLanes;
  for (uint32_t k = 0; k < end; k += kWidth) {
    const Floats mean = at(run.means + k);
    Ints place;
    for (uint32_t lane = 0; lane < kWidth; ++lane) place[lane] = static_cast<int32_t>(k + lane);
    const Ints inside = place < static_cast<int32_t>(run.count);
    const Floats miss = (at(run.sizes.own + k) - mean) / (mean + run.t[2]);
    put(size_misses + k,
        Floats(Ints((miss < run.t[3] ? miss : run.t[3] - Floats{}) / mean) & inside));
    put(run.sign_misses + k, Floats(Ints(at(run.sign_misses + k)) & inside));
    put(run.size_features[0] + k, at(run.sizes.own + k - 1));
    put(run.size_features[1] + k, at(run.sizes.own + k - 2));
    put(run.size_features[2] + k, at(run.recent + k));
    put(run.sign_features[0] + k, at(run.signs.own + k - 1));
    put(run.sign_features[1] + k, at(run.signs.own + k - 2));
  }
  float slopes[kSizeFeatures + kSignFeatures];
  slopes_of<kSizeFeatures>(size_misses, run.size_features, run.count, slopes);
  slopes_of<kSignFeatures>(run.sign_misses, run.sign_features, run.count, slopes + kSizeFeatures);
  for (uint32_t k = 0; k < kSizeFeatures; ++k) {
    weights.size[k] = stepped(weights.size[k], slopes[k] * (size_rate * kOctaveOfWeight),
                              kOctaveOfWeight * run.t[4], kLeastSizeWeight, kLargestSizeWeight);
  }
  for (uint32_t k = 0; k < kSignFeatures; ++k) {
    weights.sign[k] =
        stepped(weights.sign[k], slopes[kSizeFeatures + k] * (sign_rate / kSignWeightUnit),
                kLargestSignWeight, -kLargestSignWeight, kLargestSignWeight);
  }
}

void pack_guide_row(const float* const* sizes, const float* signs, uint32_t count, float* room,
                    uint32_t* entries) {
  for (uint32_t k = 0; k < count + 4; k += kWidth) {
    const auto row = [&](int index) { return at(sizes[index] + k - 2); };
    put(room + k, row(0) + ((row(1) + row(2)) + (row(3) + row(4))));
  }
  for (uint32_t k = 0; k < count; k += kWidth) {
    const Floats mean = (at(room + k + 2) + (at(room + k + 1) + at(room + k + 3)) +
                         (at(room + k) + at(room + k + 4)) * 0.5F) *
                        0.05F;
    const Ints packed = (Ints(at(signs + k)) & INT32_MIN) | (Ints(at(sizes[0] + k)) & 0x7FFF0000) |
                        Ints(mean) >> 16;
    put(room + k, Floats(packed));
  }
  __builtin_memcpy(entries, room, count * sizeof *entries);
}

void surprises(float* probabilities, uint32_t count) {
  for (uint32_t k = 0; k < count; k += kLanes) {
    const Lanes nats = 0.F - log(lanes_at(probabilities + k));
    __builtin_memcpy(probabilities + k, &nats, sizeof nats);
  }
}

}  // namespace ldgmrd::LDGMRD_LEVEL
