#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/number_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace {

template <class Word>
struct Ranker {
  static constexpr Word kAll = static_cast<Word>(~Word{});

  Word flip;
  Word mirror;
  Word low;
  Word high;

  LDGMRD_INLINE Ranker(Word /*tag*/, const Ranking& ranking, const Ranks& ranks)
      : flip(ranking.flip), mirror(ranking.mirror), low(ranks.low), high(ranks.high) {}

  LDGMRD_INLINE static Word where(bool condition) { return Word{} - Word{condition}; }
  // The highest bit is not mirrored, so this is its own inverse.
  LDGMRD_INLINE Word mirrored(Word word) const { return word ^ (where(word > kAll / 2) & mirror); }
  LDGMRD_INLINE Word rank(const uint8_t* data, size_t k) const {
    return mirrored(read<Word>(data + k * sizeof(Word))) ^ flip;
  }
  LDGMRD_INLINE bool holds(Word rank) const { return Word(rank - low) <= Word(high - low); }
};

template <class Use>
LDGMRD_INLINE auto with_ranker(const Ranking& ranking, const Ranks& ranks, const Use& use) {
  if (ranking.bytes == 1) return use(Ranker(uint8_t{}, ranking, ranks));
  if (ranking.bytes == 2) return use(Ranker(uint16_t{}, ranking, ranks));
  if (ranking.bytes == 4) return use(Ranker(uint32_t{}, ranking, ranks));
  return use(Ranker(uint64_t{}, ranking, ranks));
}

template <bool kSkips, class Word>
RankSurvey survey_with(const Ranker<Word> ranker, const uint8_t* data, size_t count,
                       const uint8_t* skipped) {
  Word least = ranker.kAll;
  Word greatest = 0;
  uint32_t found = 0;
  for (size_t k = 0; k < count; ++k) {
    const Word rank = ranker.rank(data, k);
    Word taken = ranker.where(ranker.holds(rank));
    if (kSkips) taken &= ranker.where(skipped[k] == 0);
    const Word lower = rank | Word(~taken);
    const Word higher = rank & taken;
    least = lower < least ? lower : least;
    greatest = higher > greatest ? higher : greatest;
    found += taken & 1;
  }
  return {found, {least, greatest}};
}

using ErrorVector = double __attribute__((vector_size(4 * kWidth)));
constexpr uint32_t kErrorWidth = kWidth / 2;
constexpr uint32_t kErrorParts = kErrorLanes / kErrorWidth;

struct ErrorLanes {
  ErrorVector part[kErrorParts]{};

  LDGMRD_INLINE double total() const {
    double all = 0;
    for (uint32_t k = 0; k < kErrorLanes; ++k) all += part[k / kErrorWidth][k % kErrorWidth];
    return all;
  }
  LDGMRD_INLINE double largest() const {
    double most = 0;
    for (uint32_t k = 0; k < kErrorLanes; ++k) {
      const double lane = part[k / kErrorWidth][k % kErrorWidth];
      most = lane > most ? lane : most;
    }
    return most;
  }
};

LDGMRD_INLINE ErrorVector size_of(ErrorVector x) {
  using Patterns = decltype(x < 0);
  return ErrorVector(Patterns(x) & INT64_MAX);
}

}  // namespace

RankSurvey survey_ranks(Ranking ranking, const uint8_t* data, uint32_t count,
                        const uint8_t* skipped, Ranks within) {
  return with_ranker(ranking, within, [&](auto ranker) {
    return skipped == nullptr ? survey_with<false>(ranker, data, count, skipped)
                              : survey_with<true>(ranker, data, count, skipped);
  });
}

void label_ranks(Ranking ranking, const uint8_t* data, uint32_t count, Ranks within, uint8_t label,
                 uint8_t* labels) {
  with_ranker(ranking, within, [=](const auto ranker) {
    const uint8_t* __restrict from = data;
    uint8_t* __restrict to = labels;
    const uint8_t given = label;
    for (size_t k = 0, end = count; k < end; ++k) {
      to[k] |= (ranker.holds(ranker.rank(from, k)) & (to[k] == 0)) ? given : 0;
    }
  });
}

void clamp_ranks(Ranking ranking, uint8_t* data, uint32_t count, Ranks to) {
  with_ranker(ranking, to, [=](const auto ranker) {
    uint8_t* const numbers = data;
    for (size_t k = 0, end = count; k < end; ++k) {
      auto rank = ranker.rank(numbers, k);
      rank = rank < ranker.low ? ranker.low : rank;
      rank = rank > ranker.high ? ranker.high : rank;
      rank = ranker.mirrored(rank ^ ranker.flip);
      __builtin_memcpy(numbers + k * sizeof rank, &rank, sizeof rank);
    }
  });
}

ErrorSizes size_errors(const double* values, double* results, uint32_t count) {
  const ErrorVector zero{};
  ErrorLanes finite;
  ErrorLanes changed;
  ErrorLanes sizes;
  ErrorLanes errors;
  for (uint32_t first = 0; first < count; first += kErrorLanes) {
    for (uint32_t p = 0; p < kErrorParts; ++p) {
      const uint32_t k = first + p * kErrorWidth;
      const auto value = read<ErrorVector>(values + k);
      const auto counts = size_of(value) < __builtin_inf();
      const ErrorVector size = counts ? size_of(value) : zero;
      const ErrorVector error = counts ? size_of(value - read<ErrorVector>(results + k)) : zero;
      __builtin_memcpy(results + k, &error, sizeof error);
      finite.part[p] += counts ? zero + 1 : zero;
      changed.part[p] += error > 0 ? zero + 1 : zero;
      sizes.part[p] = size > sizes.part[p] ? size : sizes.part[p];
      errors.part[p] = error > errors.part[p] ? error : errors.part[p];
    }
  }
  return {finite.total(), changed.total(), sizes.largest(), errors.largest()};
}

ErrorSums sum_errors(const double* values, const double* errors, uint32_t count, double scale,
                     double origin, double error_scale) {
  ErrorLanes sums;
  ErrorLanes squares;
  ErrorLanes error_squares;
  for (uint32_t first = 0; first < count; first += kErrorLanes) {
    for (uint32_t p = 0; p < kErrorParts; ++p) {
      const uint32_t k = first + p * kErrorWidth;
      const auto value = read<ErrorVector>(values + k);
      const ErrorVector away =
          size_of(value) < __builtin_inf() ? value * scale - origin : ErrorVector{};
      const ErrorVector error = read<ErrorVector>(errors + k) * error_scale;
      sums.part[p] += away;
      squares.part[p] += away * away;
      error_squares.part[p] += error * error;
    }
  }
  return {sums.total(), squares.total(), error_squares.total()};
}

}  // namespace ldgmrd::LDGMRD_LEVEL
