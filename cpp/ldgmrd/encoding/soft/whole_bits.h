// The code bits of a graph that hardens all at once, on each engine. To hardening.cpp they are a
// window of one slice.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/bp/layered/layered.h"
#include "ldgmrd/bp/lifted/lifted.h"
#include "ldgmrd/encoding/soft/bit_fields.h"
#include "ldgmrd/encoding/soft/soft_schedule.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd {

// The code bits that only copy a source bit. They need no field, and would upset the pace.
inline uint32_t copied_bits(const Graph& graph) {
  return is_tuned(graph.data().family) ? TunedDesign(graph).copies : 0;
}

inline uint32_t rows_of_copies(const Graph& graph) {
  const uint32_t copies = copied_bits(graph);
  return copies == graph.code_bits() ? rows_for(copies) : copies / kLanes;
}

// As far as a schedule may move β on the lifted engine.
inline double lifted_beta_factor(double factor) { return std::clamp(factor, 0.5, 1.5); }

class LiftedBits {
 public:
  LiftedBits(const Graph& graph, const LiftedPlan& plan, const Block& block,
             uint32_t copied_columns, TotalFields fields, const Progress& progress,
             double waking_square = SoftSchedule::kUsualWakingSquare)
      : beliefs_(graph, plan, block, progress),
        fields_(std::move(fields)),
        sleepy_(graph.data().family != Family::poisson && graph.data().family != Family::regular),
        waking_square_(waking_square),
        first_(copied_columns),
        whole_(std::max({first_, graph.code_bits() / kLanes, kSlots})),
        end_(plan.columns) {
    fields_.start(beliefs_.totals(), first_, end_);
  }

  // A check of degree d sends messages whose mean square goes as square^(d − 1). Where checks of
  // low degree lead the way, it sleeps until that is worth the work, or the run is nearly over.
  void sweep(double age, const double* beta_factors) {
    constexpr double kAllAwakeAge = 0.85;
    constexpr uint32_t kAlwaysAwake = 3;
    constexpr double kLargestSquare = 0.999;
    const double reach =
        1 + portable::log(waking_square_) / portable::log(std::min(square_, kLargestSquare));
    beliefs_.wake(age > kAllAwakeAge || !sleepy_
                      ? UINT32_MAX
                      : std::max(kAlwaysAwake, static_cast<uint32_t>(reach)));
    beliefs_.sweep(*beta_factors);
  }

  double mean_square(uint32_t /*slice*/) {
    square_ = sampled() == 0 ? 1 : mean_total_square(beliefs_.totals() + first_, sampled());
    return square_;
  }

  // Where lanes are apart, checks wake by the plan, which is the same for all.
  void expect(double square) { square_ = square; }
  Row<double> lane_squares() { return mean_lane_squares(beliefs_.totals() + first_, sampled()); }

  void reinforce(uint32_t /*slice*/, const Reinforcement& shape) { reinforce(in_all_lanes(shape)); }

  void reinforce(const LanePulls& pulls) {
    const uint32_t first = first_ / kSlots * kSlots;
    fields_.stir();
    fields_.reinforce(beliefs_.totals(), beliefs_.unturned(), first, end_, pulls);
    // The kernel takes columns by the bundle, so it may have caught the last columns of copies.
    for (uint32_t row = first; row < first_; ++row) fields_.take_back(beliefs_.totals(), row);
  }

  void fix_oldest(std::vector<uint8_t>& bits) const { bits = beliefs_.decisions(); }
  void move(const std::vector<uint8_t>& /*bits*/) {}

 private:
  // Columns are alike on a tuned graph, so the first few stand for all.
  uint32_t sampled() const {
    constexpr uint32_t kSampledColumns = 512;
    return std::min(whole_ - first_, kSampledColumns) / kSlots * kSlots;
  }

  Lifted beliefs_;
  TotalFields fields_;
  bool sleepy_;
  double waking_square_;
  uint32_t first_;  // column that is no copy
  uint32_t whole_;  // columns, without a last one that lacks some bits; at least a bundle
  uint32_t end_;
  double square_ = 0;
};

class UnliftedBits {
 public:
  UnliftedBits(const Graph& graph, const Block& block, Random& random, const Progress& progress)
      : beliefs_(graph, block, progress),
        fields_(rows_for(graph.code_bits()), random),
        beta_(graph.data().family == Family::uneven ? 1 : block.beta),
        first_(rows_of_copies(graph)),
        end_(rows_for(graph.code_bits())),
        counted_(graph.code_bits() - std::min(graph.code_bits(), first_ * kLanes)) {
    fields_.start(beliefs_.ratios(), first_ * kLanes, graph.code_bits());
    for (uint32_t bit = graph.code_bits(); bit < end_ * kLanes; ++bit) {
      item(beliefs_.ratios(), bit) = 0;
    }
    beliefs_.pack(0, graph.chain().bit_positions(), {});
  }

  void sweep(double /*age*/, const double* beta_factors) {
    beliefs_.sweep(sharpening_for(beta_, *beta_factors));
  }

  // The lanes past the last code bit are certain, and do not count.
  double mean_square(uint32_t /*slice*/) {
    const uint32_t padding = rows().rows * kLanes - counted_;
    return (LDGMRD_KERNEL(sum_ratio_squares)(rows()) - padding) / std::max(1U, counted_);
  }

  void reinforce(uint32_t /*slice*/, const Reinforcement& shape) {
    LDGMRD_KERNEL(reinforce_ratios)(rows(), shape);
  }

  void fix_oldest(std::vector<uint8_t>& bits) const { bits = beliefs_.decisions(); }
  void move(const std::vector<uint8_t>& /*bits*/) {}

 private:
  RatioRows rows() { return fields_.rows(beliefs_.ratios(), first_, end_); }

  Layered beliefs_;
  RatioFields fields_;
  double beta_;
  uint32_t first_;  // row that is no copy
  uint32_t end_;
  uint32_t counted_;
};

}  // namespace ldgmrd
