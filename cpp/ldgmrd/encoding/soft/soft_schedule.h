// The course of one run of soft decimation.
#pragma once

#include <array>
#include <cstdint>

#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

struct SoftSchedule {
  // The design program's coordinates, and the columns of its tables. Each is the logarithm of a
  // member below, so that corrections add.
  enum Coordinate : uint8_t {
    kFirstBeta,
    kMiddleBeta,
    kLastBeta,
    kLeftAtOneFifth,  // 1 − pace
    kLeftAtTwoFifths,
    kLeftAtThreeFifths,
    kLeftAtFourFifths,
    kOvershoot,  // the last pace − 1
    kGain,
    kIntegralGain,
    kCubic,
    kNinth,
    kRelaxation,
  };
  static constexpr size_t kSize = kRelaxation + 1;
  using Coordinates = std::array<double, kSize>;

  // A wave has these as well.
  enum WaveCoordinate : uint8_t {
    kFirstPull = kSize,
    kSecondPull,
    kFourthPull,
    kLastPull,
    kSpan,
    kFirstStrength,
    kEndBeta,
  };
  static constexpr size_t kWaveSize = kEndBeta + 1;
  using WaveCoordinates = std::array<double, kWaveSize>;

  static SoftSchedule from_coordinates(const Coordinates& coordinates);
  static SoftSchedule from_wave_coordinates(const WaveCoordinates& coordinates);
  // The designed schedule for this graph and number of sweeps. A wave takes no correction.
  static SoftSchedule designed(const Graph& graph, uint32_t sweeps,
                               const Coordinates& correction = {});

  // `time` runs from 0 to 1 over the sweeps that a code bit gets.
  double beta_factor(double time) const;
  double wanted_square(double time) const;
  double pull(double time) const;

  std::array<double, 3> beta_factors;  // on the block's β, at evenly spaced times
  // The mean of m² wanted at evenly spaced times. It ends above 1, which freezes every bit.
  std::array<double, 6> pace;
  double gain;           // of the controller, on the shortfall in m² ...
  double integral_gain;  // ... and on its sum over the sweeps
  double cubic;          // the shape of the field: m + cubic m³ + ninth m⁹
  double ninth;
  double relaxation;  // how much of the way to that shape a field moves in one sweep

  // Only a wave changes these.
  std::array<double, 5> pulls{1, 1, 1, 1, 1};  // on the controller's strength, at even times
  double span = 1;                             // of the window, in units of w positions
  double first_strength = 0;                   // of the controller
  double end_beta = 1;  // a further factor on β at the ends of a chain, which have bits to spare

  // On a tuned graph, a check sleeps until the mean square of its messages would be this.
  static constexpr double kUsualWakingSquare = 1e-3;
  double waking_square = kUsualWakingSquare;
};

}  // namespace ldgmrd
