// Written by design/betas.py. The best β over Shannon's, on Poisson ensembles.
#pragma once

#include <cstdint>

namespace ldgmrd {

// clang-format off
constexpr double kBetaCouplings[] = {1, 2, 3, 6};
constexpr double kBetaDegrees[] = {2, 3, 5, 8, 16};
constexpr double kBetaRates[] = {0.1, 0.5, 0.9};
// The hard rule: by degree and rate, for each coupling in turn.
constexpr double kHardFactors[20][3] = {
    {1.04, 0.95, 0.99},
    {0.91, 0.82, 0.62},
    {0.80, 0.68, 0.49},
    {0.68, 0.57, 0.38},
    {0.52, 0.39, 0.31},
    {0.90, 1.04, 0.92},
    {0.95, 0.92, 0.79},
    {0.97, 0.95, 0.74},
    {0.94, 0.95, 0.68},
    {0.93, 0.90, 0.59},
    {0.94, 1.04, 0.98},
    {0.93, 0.96, 0.80},
    {1.02, 0.95, 0.83},
    {0.92, 0.95, 0.75},
    {0.97, 0.89, 0.63},
    {0.88, 0.98, 0.90},
    {0.96, 0.94, 0.86},
    {0.97, 1.00, 0.94},
    {0.93, 1.07, 1.22},
    {0.93, 1.13, 1.41},
};
// Soft decimation, by degree and rate.
constexpr double kSoftFactors[5][3] = {
    {0.98, 0.94, 0.91},
    {0.92, 0.90, 0.71},
    {0.80, 0.71, 0.54},
    {0.65, 0.52, 0.42},
    {0.63, 0.45, 0.37},
};
// clang-format on

}  // namespace ldgmrd
