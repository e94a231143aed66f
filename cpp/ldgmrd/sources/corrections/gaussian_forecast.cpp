#include "ldgmrd/sources/corrections/gaussian_forecast.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"

namespace ldgmrd::sources {
namespace {

constexpr double kPiSquared = 9.869604401089358;
constexpr double kTwoPiE = 17.079468445347132;
// A Gaussian of a deviation below this many steps always rounds to 0.
constexpr double kWithinACell = 0.09;
constexpr double kManyCells = 1e18;

// Errors that are less than the noise on the whole are as large as it somewhere, and else 0.
struct BusyPart {
  double count;
  double deviation;  // in steps

  BusyPart(const Forecast& coded, double all, double step)
      : count(std::min(coded.error, all)),
        deviation(std::min(std::sqrt(std::max(1.0, coded.error / all)) / step, kManyCells)) {}
};

// With n the integer nearest to a Gaussian x of this deviation, the mean of (x − n)² is this with
// an `added` of 0, and that of n² is the variance and this with four times the variance added.
double rounding_series(double deviation, double added) {
  double sum = 1.0 / 12;
  for (int m = 1; m * deviation < 1.5; ++m) {
    const double frequency = kPiSquared * m * m;
    const double term = portable::exp(-2 * frequency * deviation * deviation);
    sum += (m % 2 == 0 ? term : -term) * (added + 1 / frequency);
  }
  return sum;
}

// Of n, in bits.
double rounded_entropy(double deviation) {
  if (deviation > 0.5) {
    return portable::log(kTwoPiE * (deviation * deviation + 1.0 / 12)) / (2 * kLn2);
  }
  const double edge = 0.5 / deviation;
  const double beyond = portable::exp(-edge * (0.717 + 0.416 * edge));  // Lin (1989)
  return entropy_bits(beyond, 1 - beyond) + beyond;
}

}  // namespace

Forecast after_rounding(const Forecast& coded, double count, double grain) {
  const BusyPart busy(coded, count, grain);
  if (busy.deviation < kWithinACell) return {coded.bits, 0};
  const double variance = busy.deviation * busy.deviation;
  const double more = rounding_series(busy.deviation, 4 * variance) / variance;
  return {coded.bits, coded.error * std::max(0.0, 1 + more)};
}

Forecast after_corrections(const Forecast& coded, double count, double reach) {
  const BusyPart busy(coded, count, 2 * reach);
  if (busy.deviation < kWithinACell) return coded;
  return {coded.bits + busy.count * rounded_entropy(busy.deviation),
          coded.error * rounding_series(busy.deviation, 0) / (busy.deviation * busy.deviation)};
}

}  // namespace ldgmrd::sources
