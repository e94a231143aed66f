#include <algorithm>
#include <cmath>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/cavity/cavity.h"
#include "ldgmrd/cavity/search.h"

namespace ldgmrd::cavity {
namespace {

// At β_d the fronts stand a few windows from the ends, and feel each other exponentially little
// in their distance. A chain longer than this many windows has the same β_d.
constexpr uint32_t kWindows = 16;
// A population much smaller than a quarter of this is too noisy to hold at the turning point.
constexpr size_t kLeastMembers = 8192;

// β at the turning point. β is stationary there, so the coarse grid's error in placing it drops
// out.
Solution measure_turn(const Chain& chain, const Control& turn, const Options& options,
                      const Progress& progress) {
  if (options.method == Method::density)
    return solve(chain, turn, options, Keep::numbers, progress);
  // Noise around a minimum only ever raises β, by an amount that goes as 1/population. A second
  // run, with a quarter of the members, measures that amount.
  Options whole = options;
  const auto least = std::max<size_t>(kLeastMembers / chain.bits().size(), 1024);
  whole.population = std::max(options.population, static_cast<uint32_t>(least));
  Options quarter = whole;
  quarter.population /= 4;
  quarter.seed = combine(options.seed, Options::kMaxReplicas + 1);
  const Solution noisy = solve(chain, turn, quarter, Keep::numbers, progress.part(0.2));
  Solution held = solve(chain, turn, whole, Keep::numbers, progress.part(0.8));
  held.converged = held.converged && noisy.converged && !noisy.trivial;
  held.beta = {(4 * held.beta.value - noisy.beta.value) / 3,
               std::hypot(4 * held.beta.error, noisy.beta.error) / 3};
  return held;
}

}  // namespace

Thresholds thresholds(const Ensemble& ensemble, const Options& options, Monitor& monitor) {
  const FloatMode mode;
  const Chain chain(ensemble);
  const Options complete = options.completed(chain);
  Thresholds result;
  // With fewer than two inputs to a check, the overlap grows from zero without a jump.
  if (ensemble.degree < 3) return result;
  const double searching = options.method == Method::density ? 0.4 : 0.05;
  const Progress search(monitor, searching);
  const Progress measurement(monitor, 0.5 - searching);

  Ensemble shortened = chain.ensemble();
  shortened.positions = std::min(shortened.positions, kWindows * shortened.coupling);
  const Chain short_chain(shortened);
  const std::optional<Control> turn = find_turning_point(short_chain, complete, search);
  if (!turn) return result;
  const Solution held = measure_turn(short_chain, *turn, complete, measurement);
  result.dynamical = held.beta;
  result.converged = held.converged && !held.trivial;

  const std::optional<Crossing> crossing = find_crossing(chain, turn->beta, complete, search);
  if (!crossing) return result;
  Options independent = complete;
  independent.seed = combine(complete.seed, Options::kMaxReplicas);
  const Solution zero = solve(chain, {crossing->beta}, independent, Keep::numbers, measurement);
  // One step of Newton's method, whose own error is about the square of its length.
  const double step = -zero.value.value / crossing->slope;
  result.condensation = {crossing->beta + step,
                         std::abs(zero.value.error / crossing->slope) + step * step};
  result.converged = result.converged && zero.converged && !zero.trivial;
  return result;
}

}  // namespace ldgmrd::cavity
