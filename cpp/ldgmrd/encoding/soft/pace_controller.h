// The proportional-integral controller that sets the strength of the fields in soft decimation.
#pragma once

#include <algorithm>

#include "ldgmrd/encoding/soft/reinforcement_kernels.h"
#include "ldgmrd/encoding/soft/soft_schedule.h"

namespace ldgmrd {

class PaceController {
 public:
  explicit PaceController(const SoftSchedule& schedule)
      : schedule_(schedule), integral_(schedule.first_strength) {}

  // After each sweep: how far the mean of m² is behind the schedule's.
  void observe(double shortfall) {
    integral_ = std::max(0.0, integral_ + schedule_.integral_gain * shortfall);
    level_ = std::max(0.0, integral_ + schedule_.gain * shortfall);
  }

  Reinforcement reinforcement(double age) const {
    const double strength = level_ * schedule_.pull(age);
    return {strength, strength * schedule_.cubic, strength * schedule_.ninth, schedule_.relaxation};
  }

 private:
  const SoftSchedule& schedule_;
  double integral_;
  double level_ = 0;
};

}  // namespace ldgmrd
