// A distribution over 32 symbols that follows those which it codes. It learns in integers, and
// docs/format.md defines how.
#pragma once

#include <array>
#include <cstdint>

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

class AdaptiveTable {
 public:
  static constexpr uint32_t kSymbols = 32;
  static constexpr uint32_t kOneCount = 1U << 14;  // what each coded symbol adds
  using Counts = std::array<uint32_t, kSymbols>;

  // The counts add up to more than 0 and less than 2²⁴. Only a writer needs nats().
  AdaptiveTable(const Counts& prior, bool with_nats);

  const float* nats() const { return nats_.data(); }

  void write(Writer& writer, uint32_t symbol) {
    writer.symbol(starts_[symbol], starts_[symbol + 1] - starts_[symbol]);
    count(symbol);
  }

  uint32_t read(Reader& reader) {
    const uint32_t slot = reader.slot();
    uint32_t symbol = surely_passed(static_cast<int16_t>(slot >> kCoarseShift));
    while (slot >= starts_[symbol + 1]) ++symbol;
    reader.symbol(starts_[symbol], starts_[symbol + 1] - starts_[symbol]);
    count(symbol);
    return symbol;
  }

  void count(uint32_t symbol) {
    counts_[symbol] += kOneCount;
    if (--until_renewal_ == 0) renew();
  }

 private:
  static constexpr uint32_t kCoarseShift = kSlotBits - 15;

  // The symbols that end before this coarse slot. It is seldom short of the symbol itself.
  uint32_t surely_passed(int16_t coarse) const {
    using Shorts = int16_t __attribute__((vector_size(16), may_alias));
    const auto* lasts = reinterpret_cast<const Shorts*>(coarse_lasts_.data());
#if defined(__x86_64__)
    const auto passed = [&](int k) -> uint32_t {
      return __builtin_ctz(~_mm_movemask_epi8(
          _mm_packs_epi16(__m128i(coarse > lasts[k]), __m128i(coarse > lasts[k + 1]))));
    };
    const uint32_t few = passed(0);
    return __builtin_expect(few < kSymbols / 2, 1) ? few : few + passed(2);
#else
    const Shorts sums =
        (coarse > lasts[0]) + (coarse > lasts[1]) + (coarse > lasts[2]) + (coarse > lasts[3]);
    int total = 0;
    for (int k = 0; k < 8; ++k) total -= sums[k];
    return static_cast<uint32_t>(total);
#endif
  }

  void renew();

  alignas(16) std::array<int16_t, kSymbols> coarse_lasts_{};  // each symbol's last slot
  std::array<uint32_t, kSymbols + 1> starts_{};
  uint32_t until_renewal_ = 0;
  uint32_t period_ = 0;
  bool with_nats_;
  Counts counts_;
  std::array<float, kSymbols> nats_{};
};

}  // namespace ldgmrd::sources
