// The passes over all numbers of a stretch.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ldgmrd/simd/level.h"

namespace ldgmrd {

// A number's rank is its pattern xor `flip`, and xor `mirror` too if its highest bit is set.
struct Ranking {
  uint32_t bytes;
  uint64_t flip;
  uint64_t mirror;
};

// The ranks from `low` to `high`, both included.
struct Ranks {
  uint64_t low;
  uint64_t high;
};

struct RankSurvey {
  uint32_t count;
  Ranks ends;  // of no meaning if the count is 0
};

// Of the numbers within these ranks, but for those whose byte in `skipped` is not 0. It may be
// null.
LDGMRD_DECLARE_KERNEL(RankSurvey survey_ranks(Ranking ranking, const uint8_t* data, uint32_t count,
                                              const uint8_t* skipped, Ranks within))
// Gives `label` to each number within these ranks whose label is 0.
LDGMRD_DECLARE_KERNEL(void label_ranks(Ranking ranking, const uint8_t* data, uint32_t count,
                                       Ranks within, uint8_t label, uint8_t* labels))
LDGMRD_DECLARE_KERNEL(void clamp_ranks(Ranking ranking, uint8_t* data, uint32_t count, Ranks to))

// The next two take a multiple of this many values, and leave out those that are not finite.
constexpr uint32_t kErrorLanes = 8;

struct ErrorSizes {
  double finite;
  double changed;
  double largest_value;
  double largest_error;
};
// Turns `results` into the sizes of their errors.
LDGMRD_DECLARE_KERNEL(ErrorSizes size_errors(const double* values, double* results, uint32_t count))

struct ErrorSums {
  double values;  // of value × scale − origin
  double squares;
  double error_squares;  // of error × error_scale
};
LDGMRD_DECLARE_KERNEL(ErrorSums sum_errors(const double* values, const double* errors,
                                           uint32_t count, double scale, double origin,
                                           double error_scale))

}  // namespace ldgmrd
