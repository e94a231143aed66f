// The project's random numbers. Graphs are rebuilt from seeds, so no output here may ever change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace ldgmrd {

// The finalizer of SplitMix64 (Steele, Lea and Flood): a bijection that spreads every input bit.
constexpr uint64_t scramble(uint64_t z) {
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
  return z ^ (z >> 31);
}

constexpr uint64_t kGoldenGamma = 0x9E3779B97F4A7C15U;

// Folds `value` into a running hash. Also derives the seed of stream `value` from a parent seed.
constexpr uint64_t combine(uint64_t hash, uint64_t value) {
  return scramble(scramble(hash + kGoldenGamma) ^ value);
}

// SplitMix64.
class Random {
 public:
  explicit Random(uint64_t state) : state_(state) {}

  uint64_t next() { return scramble(state_ += kGoldenGamma); }

  // Exactly uniform on [0, bound), by Lemire's multiplication with rejection. bound > 0.
  uint32_t below(uint32_t bound) {
    while (true) {
      const uint64_t product = (next() >> 32) * bound;
      const auto low = static_cast<uint32_t>(product);
      if (low >= bound || low >= (0U - bound) % bound) return static_cast<uint32_t>(product >> 32);
    }
  }

  // Uniform on [0, 1).
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  bool coin() { return (next() >> 63) != 0; }

  // Fisher–Yates, from the last item down. It calls step(k) with k items to go.
  template <class T, class Step>
  void shuffle(T* items, size_t count, const Step& step) {
    for (size_t k = count; k > 1; --k) {
      std::swap(items[k - 1], items[below(static_cast<uint32_t>(k))]);
      step(k);
    }
  }

  template <class T>
  void shuffle(T* items, size_t count) {
    shuffle(items, count, [](size_t) {});
  }

 private:
  uint64_t state_;
};

}  // namespace ldgmrd
