#include "ldgmrd/encoding/soft/soft_schedule.h"

#include <algorithm>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/encoding/soft/schedule_table.h"
#include "ldgmrd/encoding/soft/uneven_schedule_table.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd {
namespace {

template <size_t kKnots>
double interpolate(const std::array<double, kKnots>& knots, double time) {
  const double at = time * (kKnots - 1);
  const size_t knot = std::min(kKnots - 2, static_cast<size_t>(at));
  return knots[knot] + (at - static_cast<double>(knot)) * (knots[knot + 1] - knots[knot]);
}

}  // namespace

SoftSchedule SoftSchedule::from_coordinates(const Coordinates& coordinates) {
  const auto value = [&](size_t index) { return portable::exp(coordinates[index]); };
  return {{value(kFirstBeta), value(kMiddleBeta), value(kLastBeta)},
          {0, 1 - value(kLeftAtOneFifth), 1 - value(kLeftAtTwoFifths),
           1 - value(kLeftAtThreeFifths), 1 - value(kLeftAtFourFifths), 1 + value(kOvershoot)},
          value(kGain),
          value(kIntegralGain),
          value(kCubic),
          value(kNinth),
          std::min(1.0, value(kRelaxation))};
}

SoftSchedule SoftSchedule::designed(const Graph& graph, uint32_t sweeps) {
  const Family family = graph.data().family;
  const TunedDesign design(graph);
  const double haste = std::clamp(
      portable::log(kSteadySweeps / sweeps) / portable::log(kSteadySweeps / kHurriedSweeps), 0.0,
      1.0);
  const double height = (graph.rate() - kHurriedRates[0]) / (kHurriedRates[1] - kHurriedRates[0]);
  Coordinates sum{};
  for (size_t k = 0; k < kSize; ++k) {
    if (family == Family::tuned) {
      sum[k] = design.rate.read(kSchedulesByRate, k) + design.size.read(kCorrectionsBySize, k);
    } else if (family == Family::uneven) {
      sum[k] = design.rate.read(kUnevenSchedulesByRate, k);
    }
    const std::array hurried{kHurriedCorrections[0][k], kHurriedCorrections[1][k]};
    sum[k] += is_tuned(family) ? haste * interpolate(hurried, std::clamp(height, 0.0, 1.0))
                               : kUntunedSchedule[0][k] + haste * kUntunedSchedule[1][k];
  }
  return from_coordinates(sum);
}

double SoftSchedule::beta_factor(double time) const { return interpolate(beta_factors, time); }

double SoftSchedule::wanted_square(double time) const { return interpolate(pace, time); }

}  // namespace ldgmrd
