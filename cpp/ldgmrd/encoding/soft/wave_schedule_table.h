// Written by design/wave_schedule.py. Each row is SoftSchedule::WaveCoordinates.
#pragma once

#include <cstdint>

namespace ldgmrd {

// clang-format off
// The steady schedule, and a correction that fades out towards steady runs.
constexpr double kWaveSchedule[2][20] = {
    {-0.128,  0.020,  0.166, -0.357, -1.347, -2.996, -5.809, -6.908,  1.253, -5.298, -0.916, -1.204,  0.000,  0.000,  0.470,  0.000,  2.996,  0.742, -2.813,  0.140},
    { 0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000,  0.000},
};
constexpr double kSteadyWaveSweeps = 560;
constexpr double kHurriedWaveSweeps = 60;
// clang-format on

}  // namespace ldgmrd
