#include "ldgmrd/encoding/soft/soft_schedule.h"

#include <algorithm>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/encoding/soft/schedule_table.h"
#include "ldgmrd/encoding/soft/uneven_schedule_table.h"
#include "ldgmrd/encoding/soft/wave_schedule_table.h"
#include "ldgmrd/encoding/soft/wave_window.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd {
namespace {

template <size_t kKnots>
double interpolate(const std::array<double, kKnots>& knots, double time) {
  const double at = time * (kKnots - 1);
  const size_t knot = std::min(kKnots - 2, static_cast<size_t>(at));
  return knots[knot] + (at - static_cast<double>(knot)) * (knots[knot + 1] - knots[knot]);
}

// From 0 in a steady run to 1 in a hurried one.
double haste_of(uint32_t sweeps, double steady, double hurried) {
  return std::clamp(portable::log(steady / sweeps) / portable::log(steady / hurried), 0.0, 1.0);
}

SoftSchedule designed_wave(uint32_t sweeps) {
  const double haste = haste_of(sweeps, kSteadyWaveSweeps, kHurriedWaveSweeps);
  SoftSchedule::WaveCoordinates sum{};
  for (size_t k = 0; k < sum.size(); ++k)
    sum[k] = kWaveSchedule[0][k] + haste * kWaveSchedule[1][k];
  return SoftSchedule::from_wave_coordinates(sum);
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

SoftSchedule SoftSchedule::from_wave_coordinates(const WaveCoordinates& coordinates) {
  const auto value = [&](size_t index) { return portable::exp(coordinates[index]); };
  Coordinates common{};
  std::copy_n(coordinates.begin(), kSize, common.begin());
  SoftSchedule schedule = from_coordinates(common);
  schedule.pulls = {value(kFirstPull), value(kSecondPull), 1, value(kFourthPull), value(kLastPull)};
  schedule.span = value(kSpan);
  schedule.first_strength = value(kFirstStrength);
  schedule.end_beta = value(kEndBeta);
  return schedule;
}

SoftSchedule SoftSchedule::designed(const Graph& graph, uint32_t sweeps,
                                    const Coordinates& correction) {
  if (travels(graph)) return designed_wave(sweeps);
  const Family family = graph.data().family;
  const TunedDesign design(graph);
  const double haste = haste_of(sweeps, kSteadySweeps, kHurriedSweeps);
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
    sum[k] += correction[k];
  }
  return from_coordinates(sum);
}

double SoftSchedule::beta_factor(double time) const { return interpolate(beta_factors, time); }

double SoftSchedule::wanted_square(double time) const { return interpolate(pace, time); }

double SoftSchedule::pull(double time) const { return interpolate(pulls, time); }

}  // namespace ldgmrd
