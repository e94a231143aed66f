// The rival: lossy compression with polar codes (Korada and Urbanke), by successive cancellation,
// plain and with a list of 16. polar.py builds this for the SIMD level that ldgmrd uses.
//
// Beliefs are magnetizations and words are ±1. A word of length n is (left × right, right), where
// left and right are words of length n / 2, down to single bits that are free or frozen at +1.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/simd/lanes.h"

namespace {

using ldgmrd::FloatRow;
using ldgmrd::kLanes;
using namespace ldgmrd::LDGMRD_LEVEL;

constexpr float kCertain = 0.9999999F;

inline float clamp(float x, float limit) { return std::min(std::max(x, -limit), limit); }

// Two independent beliefs about one bit.
template <class T>
LDGMRD_INLINE T pooled(const T& a, const T& b) {
  return clamp((a + b) / (1.F + a * b), kCertain);
}

// Adds each bit's squared belief, given the earlier bits, for 16 noisy copies of the all-ones word.
void score(Lanes* beliefs, uint32_t n, double* scores) {
  if (n == 1) {
    *scores += sum(beliefs[0] * beliefs[0]);
    return;
  }
  const uint32_t half = n / 2;
  for (uint32_t i = 0; i < half; ++i) {
    const Lanes a = beliefs[i];
    beliefs[i] = a * beliefs[i + half];
    beliefs[i + half] = pooled(a, beliefs[i + half]);
  }
  score(beliefs, half, scores);
  score(beliefs + half, half, scores + half);
}

// `free` counts the free bits before each index. The halves' beliefs go after the n given ones.
// kSize is n where that is small enough to unroll, or else 0.
template <uint32_t kSize>
void cancel(float* __restrict beliefs, float* __restrict word, const uint32_t* free, uint32_t n) {
  if (kSize != 0) n = kSize;
  const uint32_t count = free[n] - free[0];
  if (count == 0 || count == n) {
    for (uint32_t i = 0; i < n; ++i) word[i] = count != 0 && beliefs[i] < 0 ? -1.F : 1.F;
    return;
  }
  if constexpr (kSize != 1) {
    const size_t half = n / 2;
    const auto next = kSize != 0 || half > 32 ? cancel<kSize / 2> : cancel<32>;
    const float* __restrict low = beliefs;
    const float* __restrict high = beliefs + half;
    float* out = beliefs + n;
    for (size_t i = 0; i < half; ++i) out[i] = low[i] * high[i];
    next(out, word, free, n / 2);
    for (size_t i = 0; i < half; ++i) out[i] = pooled(low[i] * word[i], high[i]);
    next(out, word + half, free + half, n / 2);
    for (size_t i = 0; i < half; ++i) word[i] *= word[i + half];
  }
}

// One path in each lane.
class List {
 public:
  // For each surviving path, the lane that it was in before.
  struct Ancestors {
    ldgmrd::IndexRow lanes{};
    bool moved = false;
  };

  List() { likelihoods_.lane[0] = 1; }

  Ancestors cancel(FloatRow* beliefs, FloatRow* word, const uint32_t* free, uint32_t n) {
    if (free[n] == free[0]) {
      for (uint32_t i = 0; i < n; ++i) {
        weigh(Lanes(likelihoods_) * (1.F + beliefs[i]));
        Lanes(1.F).store(word[i]);
      }
      return {};
    }
    if (n == 1) return branch(beliefs[0], word[0]);

    const uint32_t half = n / 2;
    FloatRow* out = beliefs + n;
    for (uint32_t i = 0; i < half; ++i) (Lanes(beliefs[i]) * beliefs[i + half]).store(out[i]);
    const Ancestors first = cancel(out, word, free, half);
    for (uint32_t i = 0; i < half; ++i) {
      pooled(follow(beliefs[i], first) * word[i], follow(beliefs[i + half], first)).store(out[i]);
    }
    Ancestors second = cancel(out, word + half, free + half, half);
    for (uint32_t i = 0; i < half; ++i) (follow(word[i], second) * word[i + half]).store(word[i]);

    if (!first.moved || !second.moved) return first.moved ? first : second;
    for (uint32_t& lane : second.lanes.lane) lane = first.lanes.lane[lane];
    return second;
  }

  size_t best() const {
    return std::max_element(likelihoods_.lane, likelihoods_.lane + kLanes) - likelihoods_.lane;
  }

 private:
  static Lanes follow(const FloatRow& row, const Ancestors& ancestors) {
    if (!ancestors.moved) return row;
#ifdef __AVX512F__
    return by_part([&](uint32_t) {
      return _mm512_maskz_permutexvar_ps(0xFFFF, read<__m512i>(&ancestors.lanes),
                                         read<Floats>(&row));
    });
#else
    return gather(row.lane, ancestors.lanes);
#endif
  }

  void weigh(const Lanes& likelihoods) {
    likelihoods.store(likelihoods_);
    if (greater_mask(likelihoods, 1e10F) != 0 || greater_mask(likelihoods, 1e-10F) == 0) {
      (likelihoods / likelihoods_.lane[best()]).store(likelihoods_);
    }
  }

  // Every path takes its likelier bit. The best other choices then displace the worst paths.
  Ancestors branch(const FloatRow& belief, FloatRow& bit) {
    FloatRow kept;
    FloatRow other;
    (Lanes(likelihoods_) * (1.F + abs(belief))).store(kept);
    (Lanes(likelihoods_) * (1.F - abs(belief))).store(other);
    for (uint32_t k = 0; k < kLanes; ++k) bit.lane[k] = belief.lane[k] < 0 ? -1.F : 1.F;
    Ancestors ancestors;
    std::iota(ancestors.lanes.lane, ancestors.lanes.lane + kLanes, 0);
    while (true) {
      float* worst = std::min_element(kept.lane, kept.lane + kLanes);
      if (greater_mask(other, *worst) == 0) break;
      float* rival = std::max_element(other.lane, other.lane + kLanes);
      ancestors.moved = true;
      ancestors.lanes.lane[worst - kept.lane] = static_cast<uint32_t>(rival - other.lane);
      bit.lane[worst - kept.lane] = belief.lane[rival - other.lane] < 0 ? 1.F : -1.F;
      *worst = *rival;
      *rival = 0;
    }
    weigh(kept);
    return ancestors;
  }

  FloatRow likelihoods_{};
};

}  // namespace

extern "C" {

// How well each bit is determined by the earlier ones, through a test channel with this noise.
void polar_scores(uint32_t n, double noise, uint32_t rounds, double* scores) {
  const ldgmrd::FloatMode mode;
  ldgmrd::Random random(0);
  const auto size = static_cast<float>(1 - 2 * noise);
  std::vector<Lanes> beliefs(n);
  for (uint32_t round = 0; round < rounds; ++round) {
    for (Lanes& belief : beliefs) {
      FloatRow row;
      for (float& lane : row.lane) lane = random.uniform() < noise ? -size : size;
      belief = row;
    }
    score(beliefs.data(), n, scores);
  }
}

// Writes the codeword found for each source. n is a power of two from 64.
void polar_encode(uint32_t n, size_t blocks, const uint32_t* free, float coupling, bool listed,
                  const uint8_t* __restrict sources, uint8_t* __restrict words) {
  const ldgmrd::FloatMode mode;
  std::vector<FloatRow> rows(size_t{3} * n / (listed ? 1 : kLanes));
  FloatRow* list_word = rows.data() + rows.size() / 3 * 2;
  auto* beliefs = reinterpret_cast<float*>(rows.data());
  auto* word = reinterpret_cast<float*>(list_word);
  for (size_t b = 0; b < blocks; ++b, sources += n, words += n) {
    const auto belief = [&](size_t i) { return sources[i] != 0 ? -coupling : coupling; };
    if (listed) {
      for (size_t i = 0; i < n; ++i) Lanes(belief(i)).store(rows[i]);
      List list;
      list.cancel(rows.data(), list_word, free, n);
      const size_t best = list.best();
      for (size_t i = 0; i < n; ++i) words[i] = list_word[i].lane[best] < 0 ? 1 : 0;
    } else {
      for (size_t i = 0; i < n; ++i) beliefs[i] = belief(i);
      cancel<0>(beliefs, word, free, n);
      for (size_t i = 0; i < n; ++i) words[i] = word[i] < 0 ? 1 : 0;
    }
  }
}
}
