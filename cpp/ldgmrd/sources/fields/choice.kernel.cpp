#include "ldgmrd/sources/fields/choice_kernels.h"
#include "ldgmrd/sources/fields/context_lanes.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace contexts {
namespace {

constexpr float kNatsOfASign = 0.69F;
constexpr float kLeastGuessedSize = 0.65F;
constexpr int32_t kLastSymbol = 31;
// In noises, for the sums of a band.
constexpr float kSizeWorthCoding = 3.3F;
constexpr float kLargestSizeOfZero = 2;

LDGMRD_INLINE Floats gathered(const float* table, Ints places) {
  IndexRow row;
  for (uint32_t p = 0; p < kParts; ++p) put(row.lane + p * kWidth, places);
  return gather(table, row).part[0];
}

struct Candidate {
  Ints index;
  Floats multiple;
  Floats error;
  Floats cost;

  Candidate unless(Ints mask, const Candidate& other) const {
    return {mask ? other.index : index, mask ? other.multiple : multiple,
            mask ? other.error : error, mask ? other.cost : cost};
  }
};

template <uint32_t kLabels, bool kDraws>
void choose(ContextRun& run, ChoiceRun& choice) {
  const float* wanted = choice.wanted;
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    const Floats size = at(wanted + k);
    const Floats means = means_at(run, run.sizes.own, k);
    const Classes classes(means, kLabels);
    const Moves moves(kLabels, means);
    // The nearest point or so, or the one below it. With plain bits, they cost the same.
    const auto best_of = [&](Ints label) __attribute__((always_inline)) {
      const Ints table = classes.of(label) * choice.table_step;
      const auto candidate = [&](Ints index) __attribute__((always_inline)) {
        const Ints signed_one = index > 0;
        const Floats multiple = floats((index * int32_t{kLabels} - label) & signed_one);
        const Floats miss = size - moves.point(multiple);
        const Floats error = miss * miss * choice.stiffness;
        const Ints symbol = (index < kLastSymbol ? index : kLastSymbol) & (classes.shifts == 0);
        const Floats nats = gathered(choice.nats, table + symbol);
        return Candidate{index, multiple, error,
                         error + nats + where(signed_one, kNatsOfASign - Floats{})};
      };
      const Ints upper = truncated(at_least((size + floats(label)) * (1.F / kLabels) + 0.6F, 1));
      const Candidate above = candidate(upper);
      const Candidate below = candidate(upper - 1);
      return above.unless(below.cost <= above.cost, below);
    };
    Candidate best = best_of(kLabels > 1 && !kDraws ? at(run.labels + k) : Ints{});
    if (kDraws) {
      const Candidate other = best_of(Ints{} + 1);
      const Floats gap = other.cost - best.cost;
      const Ints taken = at(choice.levels + k) > gap;
      best = best.unless(taken, other);
      put(choice.gaps + k, gap);
      put(run.labels + k, -taken);
    }
    put(choice.indices + k, best.index);
    put(run.points + k, best.multiple);
    float* errors = choice.errors.lane + k % kLanes;
    put(errors, at(errors) + where(inside(run, k), best.error));
  }
}

template <class Real>
BandSums sum_reals(const Real* coefficients, size_t count, Real per_noise) {
  constexpr size_t kTermsInASum = 2048;  // More would lose digits in single precision.
  BandSums sums{0, 0, 0};
  for (size_t first = 0; first < count; first += kTermsInASum) {
    const size_t terms = count - first < kTermsInASum ? count - first : kTermsInASum;
    FloatRow rows[kTermsInASum / kLanes];
    rows[(terms - 1) / kLanes] = {};
    auto* scaled = reinterpret_cast<float*>(rows);
    for (size_t k = 0; k < terms; ++k) {
      scaled[k] = static_cast<float>(coefficients[first + k] * per_noise);
    }
    Lanes squares = 0.F;
    Lanes gain = 0.F;
    Lanes sizes = 0.F;
    for (size_t row = 0; row * kLanes < terms; ++row) {
      const Lanes size = abs(Lanes(rows[row]));
      squares = squares + size * size;
      gain = gain + max(size * size - kSizeWorthCoding * kSizeWorthCoding, 0.F);
      sizes = sizes + by_part([&](uint32_t p) {
                return where(size.part[p] > kLargestSizeOfZero, size.part[p]);
              });
    }
    sums = {sums.squares + sum(squares), sums.gain + sum(gain) / 2, sums.sizes + sum(sizes)};
  }
  return sums;
}

}  // namespace
}  // namespace contexts

uint64_t take_coefficients(ChoiceRun& choice, const float* coefficients, uint32_t count,
                           float per_step, uint64_t& giants) {
  using namespace contexts;
  uint64_t minuses = 0;
  giants = 0;
  for (uint32_t k = 0; k < count; k += kWidth) {
    const Floats value =
        where(places_from(k) < static_cast<int32_t>(count), at(coefficients + k) * per_step);
    put(choice.wanted + k, size_of(value));
    minuses |= bits_above(-value, 0, k);
    giants |= bits_above(size_of(value), kGiantSize, k);
  }
  return minuses;
}

void choose_points(ContextRun& run, ChoiceRun& choice) {
  using namespace contexts;
  // Until they are chosen, the sizes are guessed.
  for (uint32_t k = 0; k < run.count; k += kWidth) {
    const Floats size = at(choice.wanted + k);
    put(run.sizes.own + k, where(size > kLeastGuessedSize, size));
  }
  extend_evens(run.sizes.own, run.count);
  if (run.label_count == 1) {
    choose<1, false>(run, choice);
  } else {
    choice.levels != nullptr ? choose<2, true>(run, choice) : choose<2, false>(run, choice);
  }
  for (uint32_t k = 0; k < run.count; k += kWidth) put(run.sizes.own + k, at(run.points + k));
}

BandSums sum_band(const void* coefficients, bool wide, size_t count, double per_noise) {
  return wide ? contexts::sum_reals(static_cast<const double*>(coefficients), count, per_noise)
              : contexts::sum_reals(static_cast<const float*>(coefficients), count,
                                    static_cast<float>(per_noise));
}

}  // namespace ldgmrd::LDGMRD_LEVEL
