// Written by design/wave_schedule.py. Each row is SoftSchedule::WaveCoordinates.
#pragma once

#include <cstdint>

namespace ldgmrd {

// clang-format off
// The steady schedule, and a correction that fades out towards steady runs.
constexpr double kWaveSchedule[2][20] = {
    {-0.045,  0.007,  0.132, -0.262, -1.510, -2.989, -5.871, -6.908,  1.151, -5.793, -1.631, -1.135,  0.000,  0.661,  0.442,  0.233,  3.018,  0.793, -2.385,  0.147},
    {-0.036,  0.029, -0.084, -0.233, -0.934, -0.694,  1.710,  0.000,  0.303,  0.064, -1.151, -0.282,  0.000, -1.469, -1.229, -0.844, -2.213, -0.517, -1.328,  0.037},
};
constexpr double kSteadyWaveSweeps = 560;
constexpr double kHurriedWaveSweeps = 60;
// clang-format on

}  // namespace ldgmrd
