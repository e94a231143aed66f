#include "ldgmrd/sources/planes/plane_recipe.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/planes/plane_sizes.h"
#include "ldgmrd/sources/planes/plane_table.h"

namespace ldgmrd::sources {
namespace {

// Sweeps on the graph without factors, by effort.
constexpr double kPlaneWork[] = {29, 80, 200, 340, 600, 1250, 2800, 6500, 16000};
constexpr double kLowPlaneRate = 0.12;
constexpr double kLeastPlaneWork = 38;  // unless it is brisk
constexpr uint32_t kHurriedPlaneSweeps = 60;

// A plane of rate R loses about √R (1 + 0.7 R) times this, in bits a value: a part for each effort,
// and a part over its length to the power 2/3.
constexpr double kLossByEffort[] = {.022, .0105, .0065, .0042, .0027, .0019, .0015, .0013, .0012};
constexpr double kShortLoss = 2.5;
constexpr double kHighRateLoss = 0.7;

constexpr size_t kPlaneColumns = std::size(kPlaneCorrections[0]);
using PlaneRow = std::array<double, kPlaneColumns>;

// About 0.47 for equal weights at a high rate, and 0 if each is either 0 or infinite.
double evenness(double rate, double square) { return (square - rate) / (rate * (1 - rate)); }

// Where they were seen to gain.
bool suits_standard_factors(uint32_t length, uint32_t code_bits, double square, int effort) {
  const double rate = static_cast<double>(code_bits) / length;
  return length >= 2048 && effort >= 3 && rate > 0.6 && rate < 0.85 &&
         evenness(rate, square) < 0.35 && DegreeFactors::standard().allowed(length, code_bits);
}

// The rows of all laws, mixed by their nearness. Far from them all, the corrections fade.
PlaneRow corrections_for(double rate, double square, double work) {
  constexpr double kEvennessUnit = 0.1;  // counts as much as 1 in the logit of the rate
  constexpr double kNearnessOfNone = 0.25;
  constexpr size_t kWorks = std::size(kPlaneWorks);
  size_t lower = 0;
  while (lower + 2 < kWorks && work > kPlaneWorks[lower + 1]) ++lower;
  const double part = std::clamp(portable::log(work / kPlaneWorks[lower]) /
                                     portable::log(kPlaneWorks[lower + 1] / kPlaneWorks[lower]),
                                 0.0, 1.0);
  PlaneRow mixed{};
  double total = kNearnessOfNone;
  for (size_t law = 0; law < std::size(kPlaneLaws); ++law) {
    const auto [its_rate, its_square] = kPlaneLaws[law];
    const double across = portable::log(rate / (1 - rate) * (1 - its_rate) / its_rate);
    const double up = (evenness(rate, square) - evenness(its_rate, its_square)) / kEvennessUnit;
    const double distance = across * across + up * up + 1e-3;
    const double nearness = 1 / (distance * distance);
    const auto* rows = &kPlaneCorrections[law * kWorks + lower];
    for (size_t k = 0; k < kPlaneColumns; ++k) {
      mixed[k] += nearness * (rows[0][k] + part * (rows[1][k] - rows[0][k]));
    }
    total += nearness;
  }
  for (double& entry : mixed) entry /= total;
  return mixed;
}

// A plane of low rate loses little, and one of high rate gains most from its factors. So both can
// do with fewer sweeps.
double work_at(double rate, int effort, bool brisk) {
  const double rising = (brisk ? 0.19 : 0.5) + 15 * std::max(0.0, rate - (kLowPlaneRate - 0.02));
  const double falling = std::clamp(1 - 2 * (rate - 0.5), brisk ? 0.58 : 0.8, 1.0);
  const double least = brisk ? kPlaneWork[0] : kLeastPlaneWork;
  return std::max(least, kPlaneWork[effort - 1] * std::min(rising, falling));
}

}  // namespace

PlaneRecipe::PlaneRecipe(uint32_t length, uint32_t code_bits, double square, int effort, bool brisk)
    : effort_(effort), brisk_(brisk) {
  const double rate = static_cast<double>(code_bits) / length;
  if (length < DegreeFactors::kLeastLength || code_bits == length) {
    if (rate < kLowPlaneRate) effort_ -= (effort + 1) / 3;
    if (!suits_standard_factors(length, code_bits, square, effort)) return;
    factors_ = DegreeFactors::standard();
    std::copy_n(kShortPlaneCorrection, correction_.size(), correction_.begin());
    return;
  }
  const double work = work_at(rate, effort, brisk);
  sweeps_ = static_cast<uint32_t>(work);
  const PlaneRow row = corrections_for(rate, square, work);
  std::array<double, DegreeFactors::kSize> octaves{};
  std::copy_n(row.begin(), octaves.size(), octaves.begin());
  const DegreeFactors fitted(octaves);
  if (!fitted.allowed(length, code_bits)) return;
  factors_ = fitted;
  std::copy_n(row.begin() + octaves.size(), correction_.size(), correction_.begin());
  sweeps_ = static_cast<uint32_t>(work * portable::exp(row.back()));
}

Soft PlaneRecipe::method(const Graph& graph) const {
  if (sweeps_ == 0 && factors_.empty()) return {};
  Soft method = Soft{sweeps_}.resolved(graph, effort_);
  SoftSchedule schedule = SoftSchedule::designed(graph, method.sweeps, correction_);
  if (sweeps_ != 0 && sweeps_ < kHurriedPlaneSweeps && graph.rate() < 0.5) {
    method.spare_tries = 0;  // Such a run never misses by enough to count as a failure.
    if (brisk_ && graph.rate() > kLowPlaneRate) schedule.waking_square *= 10;
  }
  method.schedule = schedule;
  return method;
}

double plane_loss(double rate, double length, int effort) {
  return (kLossByEffort[effort - 1] + kShortLoss * portable::exp(-2 * portable::log(length) / 3)) *
         std::sqrt(rate) * (1 + kHighRateLoss * rate);
}

double plane_head_bits(double length) {
  const size_t factors = DegreeFactors::kSize * DegreeFactors::kBitsOfEach;
  return PlaneSizes(static_cast<uint32_t>(length), Version::three).bits() + 1.0 +
         (length >= DegreeFactors::kLeastLength ? static_cast<double>(factors) : 0);
}

}  // namespace ldgmrd::sources
