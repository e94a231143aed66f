#include "ldgmrd/bp/lifted/lifted_checks.h"

#include <algorithm>

#include "ldgmrd/base/huge_pages.h"
#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/bp/lifted/fixed_point.h"

namespace ldgmrd {
namespace {

// Both curves end at the coupling, and are close to atanh(tanh(coupling) ...) on the way.
EvenCurves even_curves(double coupling) {
  constexpr double kPairSlope = 1.06;     // over the true slope at 0, for the best fit elsewhere
  constexpr double kProductSlope = 0.93;  // the same, as rough_tanh() is too steep at 0
  constexpr double kStep = 1 << EvenCurves::kShift;
  const double theta = portable::tanh(coupling);
  const double slope = kPairSlope * theta;
  const double knee = 2 * coupling / slope;
  const double linear = kProductSlope * theta;
  return {to_field(knee), to_fraction(slope / kStep),
          to_fraction(slope / kStep / (2 * knee * kFieldUnit * kStep) * kFractionUnit),
          to_slope(linear), to_slope(coupling - linear)};
}

}  // namespace

bool is_even(const Block& block, uint32_t source_bits) {
  const double coupling = block.beta * block.weight(0);
  if (coupling > kLargestEvenCoupling || coupling * kFieldUnit < 1) return false;
  return block.weights == nullptr || std::all_of(block.weights, block.weights + source_bits,
                                                 [&](double w) { return w == block.weights[0]; });
}

LiftedChecks::LiftedChecks(const LiftedPlan& plan, const Block& block, uint32_t source_bits,
                           bool even, const Progress& progress)
    : plan_(plan),
      progress_(progress),
      beta_(source_bits == 0 ? 0 : block.beta * block.weight(0)),
      even_(even) {
  reserve_huge(messages_, plan.edges.size());
  reserve_huge(couplings_, plan.slots.size());
  // Rounding is upwards, so that the least weight above zero still counts.
  const auto field = [scale = block.beta * kFieldUnit](double weight) {
    constexpr double kAlmostOne = 1 - 0x1p-40;
    return static_cast<int>(std::min<double>(scale * weight + kAlmostOne, kLargestField));
  };
  const int same = even_ ? INT16_MAX : field(1);
  couplings_.resize(plan_.slots.size());
  for (size_t at = 0; at < plan_.slots.size(); ++at) {
    if (plan_.slots[at] == LiftedPlan::kNoRow) continue;
    if (plan_.slots[at] == LiftedPlan::kLaterPiece) {
      couplings_[at] = filled<int16_t>(even_ ? INT16_MAX : kCertain);
      continue;
    }
    const size_t first = size_t{plan_.slots[at]} * kLanes;
    const size_t count = std::min<size_t>(kLanes, source_bits - first);
    const uint8_t* source = block.source + first;
    ShortRow row = filled(static_cast<int16_t>(same));
    if (!even_ && block.weights != nullptr) {
      for (size_t k = 0; k < count; ++k) {
        row.lane[k] = static_cast<int16_t>(field(block.weights[first + k]));
      }
    }
    for (size_t k = 0; k < count; ++k) {
      couplings_[at].lane[k] = static_cast<int16_t>(row.lane[k] * (1 - 2 * source[k]));
    }
    progress_.poll_at(at);
  }
}

size_t LiftedChecks::wake(uint32_t degree) {
  while (awake_groups_ < plan_.groups.size() && plan_.groups[awake_groups_].degree <= degree) {
    const LiftedPlan::Group& group = plan_.groups[awake_groups_++];
    while (messages_.size() < group.end_edge()) {
      messages_.resize(std::min(group.end_edge(), messages_.size() + kRowsBetweenPolls));
      progress_.poll();
    }
  }
  return messages_.size();
}

void LiftedChecks::sweep(double beta_factor, DoubledRow* totals, std::vector<DoubledRow>& scratch) {
  LiftedRun run{};
  run.distant = plan_.columns >= kCachedColumns;
  run.even = even_;
  // A slice of a chain may have no checks, and then has no β to make curves of.
  if (even_ && beta_ > 0) run.curves = even_curves(beta_ * beta_factor);
  run.half_factor = to_fraction(beta_factor / 2);
  const auto kernel = LDGMRD_SHORT_KERNEL(sweep_lifted);
  for (size_t g = 0; g < awake_groups_; ++g) {
    const LiftedPlan::Group& group = plan_.groups[g];
    scratch.resize(std::max(scratch.size(), size_t{kScratchRows} * group.length));
    run.scratch = scratch.data();
    run.degree = group.degree;
    run.pieces = group.pieces;
    run.length = group.length;
    const size_t edges = size_t{kSlots} * group.length;
    for (size_t done = 0; done < group.bundles; done += run.bundles) {
      if (done > 0) progress_.poll();
      run.bundles = std::min<size_t>(group.bundles - done, kRowsBetweenPolls / edges + 1);
      const size_t edge = group.first_edge + done * edges;
      run.couplings = &couplings_[group.first_slot + done * kSlots];
      run.edges = &plan_.edges[edge];
      run.messages = &messages_[edge];
      kernel(run, totals);
    }
  }
}

}  // namespace ldgmrd
