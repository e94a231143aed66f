// The kinds of number that an array may hold. A pattern is a number's bits, in the low end of 64.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "ldgmrd/sources/number_kernels.h"

namespace ldgmrd::sources {

class NumberType {
 public:
  // A bit is a byte that holds 0 or 1, and its error is that of a number.
  enum class Kind : uint8_t { bit, unsigned_integer, signed_integer, floating };

  // Throws std::invalid_argument unless there is such a type.
  NumberType(Kind kind, uint32_t bytes);
  // The upper half of a float32. Its kind is floating.
  static NumberType bfloat16();

  bool is_bfloat16() const { return fraction_bits_ == kBfloatFractionBits; }
  Kind kind() const { return kind_; }
  uint32_t bytes() const { return bytes_; }
  uint32_t width() const { return kind_ == Kind::bit ? 1 : 8 * bytes_; }

  // Item `index` of an array in this machine's byte order, which need not be aligned.
  uint64_t load(const uint8_t* data, size_t index) const {
    return with_word([&](auto word) -> uint64_t {
      std::memcpy(&word, data + index * sizeof word, sizeof word);
      return word;
    });
  }
  void store(uint8_t* data, size_t index, uint64_t pattern) const {
    with_word([&](auto word) {
      word = static_cast<decltype(word)>(pattern);
      std::memcpy(data + index * sizeof word, &word, sizeof word);
    });
  }

  double value(uint64_t pattern) const;
  std::vector<double> values(const uint8_t* data, size_t count) const;
  // value() and nearest() of whole arrays. NaN is narrowed to the lowest finite number.
  void widen(const uint8_t* data, size_t count, double* values) const;
  void narrow(const double* values, size_t count, uint8_t* data) const;
  // The finite number of this type nearest to `value`, ties to even. `value` is no NaN.
  uint64_t nearest(double value) const {
    value = std::min(std::max(value, lowest_), highest_);
    if (kind_ != Kind::floating || bytes_ != 4) return nearest_in_range(value);
    const auto single = static_cast<float>(value);
    uint32_t pattern = 0;
    std::memcpy(&pattern, &single, sizeof pattern);
    return pattern;
  }
  double rounded(double number) const { return value(nearest(number)); }
  // |a − b| of integers, right even where a double cannot hold them.
  double distance(uint64_t a, uint64_t b) const;

  // The gap between neighbouring numbers of about this size, as far as a double tells them apart.
  double grain(double size) const;
  // The least size whose grain is at least `gap`.
  double size_of_grain(double gap) const;

  // Patterns as integers that rise with the values, without their lowest `shift` < width bits.
  int64_t key(uint64_t pattern, uint32_t shift) const;
  uint64_t pattern(int64_t key, uint32_t shift) const;

  // Patterns as unsigned integers of the same width, in the order of the values. −0 is just below
  // 0, and the NaNs are beyond the infinities.
  Ranking ranking() const {
    const bool has_sign = kind_ == Kind::signed_integer || kind_ == Kind::floating;
    return {bytes_, has_sign ? sign_ : 0, kind_ == Kind::floating ? sign_ - 1 : 0};
  }
  uint64_t rank(uint64_t pattern) const { return mirrored(pattern) ^ ranking().flip; }
  uint64_t of_rank(uint64_t rank) const { return mirrored(rank ^ ranking().flip); }
  double value_of_rank(uint64_t rank) const { return value(of_rank(rank)); }
  Ranks all_ranks() const { return {0, sign_ - 1 + sign_}; }
  Ranks finite_ranks() const;
  // Those of the same number: two for a floating zero, and else one.
  Ranks ranks_of(uint64_t pattern) const;
  // Of the numbers within these ranks, without those whose byte in `skipped`, if any, is not 0.
  RankSurvey survey(const uint8_t* data, uint32_t count, const uint8_t* skipped,
                    Ranks within) const;

 private:
  static constexpr int kBfloatFractionBits = 7;

  uint64_t nearest_in_range(double value) const;
  uint64_t mirrored(uint64_t word) const { return word >= sign_ ? word ^ ranking().mirror : word; }

  template <class Use>
  auto with_word(const Use& use) const -> decltype(use(uint8_t{})) {
    if (bytes_ >= 4) return bytes_ == 4 ? use(uint32_t{}) : use(uint64_t{});
    return bytes_ == 2 ? use(uint16_t{}) : use(uint8_t{});
  }

  Kind kind_;
  uint32_t bytes_;
  uint64_t sign_;
  int fraction_bits_ = 52;
  double least_grain_ = 1;
  double lowest_;
  double highest_;
};

}  // namespace ldgmrd::sources
