// The code bits of a chain that hardens as a wave. Only those in and around the window exist.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "ldgmrd/bp/layered/layered_window.h"
#include "ldgmrd/bp/lifted/lifted_window.h"
#include "ldgmrd/encoding/soft/bit_fields.h"
#include "ldgmrd/encoding/soft/local_levels.h"

namespace ldgmrd {

// Engine is LiftedWindow or LayeredWindow.
template <class Engine>
class WindowBits {
 public:
  // The window starts with the first slice alone.
  WindowBits(const Graph& graph, const Block& block, const WindowShape& shape, Random& random,
             const Progress& progress)
      : shape_(shape),
        checks_(graph, block, local_levels(graph, block, progress), shape, progress),
        beliefs_(graph, block, shape.held_bits(), progress),
        fields_(shape.held_bits() / kLanes, random) {
    for (uint32_t slice = 0; slice < shape.reach; ++slice) start(slice);
    move({});
  }

  // There is a factor for each slice that has checks in the engine, from the oldest on.
  void sweep(double /*age*/, const double* beta_factors) {
    beliefs_.sweep(beta_factors);
    if constexpr (kLifted) fields_.stir();
    const uint32_t oldest = moves_ - std::min(moves_, shape_.length);
    const auto unturn = [&](uint32_t from, uint32_t to) {
      for (uint32_t slice = from; slice < std::min(to, shape_.slices); ++slice) {
        beliefs_.unturn(shape_.place(slice), shape_.width);
      }
    };
    unturn(oldest - std::min(oldest, shape_.reach), fixed_);
    unturn(moves_, moves_ + shape_.reach);
  }

  double mean_square(uint32_t slice) {
    // The first rows of a slice stand for all of it.
    constexpr uint32_t kSampledRows = 64;
    const uint32_t first = shape_.place(slice) / kLanes;
    const uint32_t count = std::min(shape_.width / kLanes, kSampledRows);
    if constexpr (kLifted) {
      return mean_total_square(beliefs_.totals() + first, count);
    } else {
      const RatioRows rows = fields_.rows(beliefs_.ratios(), first, first + count);
      return LDGMRD_KERNEL(sum_ratio_squares)(rows) / (count * kLanes);
    }
  }

  void reinforce(uint32_t slice, const Reinforcement& shape) {
    const uint32_t first = shape_.place(slice) / kLanes;
    const uint32_t end = first + shape_.width / kLanes;
    if constexpr (kLifted) {
      fields_.reinforce(beliefs_.totals(), beliefs_.unturned(), first, end, in_all_lanes(shape));
    } else {
      LDGMRD_KERNEL(reinforce_ratios)(fields_.rows(beliefs_.ratios(), first, end), shape);
    }
  }

  // Appends the code bits of the oldest slice that is free.
  void fix_oldest(std::vector<uint8_t>& bits) {
    bits.resize(bits.size() + shape_.width);
    beliefs_.fix(shape_.place(fixed_++), shape_.width, &bits[bits.size() - shape_.width]);
  }

  // By one slice. `bits` are those fixed so far.
  void move(const std::vector<uint8_t>& bits) {
    if (moves_ >= shape_.length) beliefs_.retire();
    start(moves_ + shape_.reach);
    if (moves_++ < shape_.slices) beliefs_.admit(checks_.next(bits));
  }

 private:
  static constexpr bool kLifted = std::is_same_v<Engine, LiftedWindow>;

  void start(uint32_t slice) {
    if (slice >= shape_.slices) return;
    const uint32_t first = shape_.place(slice);
    if constexpr (kLifted) {
      fields_.start(beliefs_.totals(), first / kLanes, (first + shape_.width) / kLanes);
    } else {
      fields_.start(beliefs_.ratios(), first, first + shape_.width);
    }
  }

  WindowShape shape_;
  ChainSlices checks_;
  Engine beliefs_;
  std::conditional_t<kLifted, TotalFields, RatioFields> fields_;
  uint32_t moves_ = 0;
  uint32_t fixed_ = 0;  // slices
};

}  // namespace ldgmrd
