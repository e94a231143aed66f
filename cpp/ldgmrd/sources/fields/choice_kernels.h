// What only the encoder of a field does to its coefficients: it chooses their points.
#pragma once

#include <cstddef>

#include "ldgmrd/sources/fields/context_kernels.h"

namespace ldgmrd {

// From this size on, a float is too coarse to choose by, so the caller takes an even number off it.
constexpr float kGiantSize = 0x1p15F;

struct alignas(FloatRow) ChoiceRun {
  float wanted[kLongestRun];  // the sizes in steps
  int32_t indices[kLongestRun];
  float gaps[kLongestRun];  // what label 1 costs more than label 0, in nats
  FloatRow errors;          // a running Σ (error / noise)² / 2

  float stiffness;  // (step / noise)² / 2
  // Symbol s of table t takes nats[t × table_step + s].
  const float* nats;
  int32_t table_step;
  // If given, a place takes label 1 where its level is above its gap. If not, it keeps its label.
  const float* levels;
};

// Fills `wanted` from coefficients that are next to each other. Returns a bit for each minus, and
// gives `giants` one for each giant.
LDGMRD_DECLARE_KERNEL(uint64_t take_coefficients(ChoiceRun& choice, const float* coefficients,
                                                 uint32_t count, float per_step, uint64_t& giants))
// Takes the points of least cost, and fills the run's own row of sizes. It guesses at the tables of
// the odd places, so that no choice waits for another.
LDGMRD_DECLARE_KERNEL(void choose_points(ContextRun& run, ChoiceRun& choice))

// Of the sizes of a band, in units of the noise.
struct BandSums {
  double squares;
  double gain;   // in nats, from coding those that stand out
  double sizes;  // of those that would not be 0
};
LDGMRD_DECLARE_KERNEL(BandSums sum_band(const void* coefficients, bool wide, size_t count,
                                        double per_noise))

}  // namespace ldgmrd
