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

}  // namespace

Thresholds thresholds(const Ensemble& ensemble, const Options& options, const Progress& progress) {
  const FloatMode mode;
  const Chain chain(ensemble);
  const Options complete = options.completed(chain);
  Thresholds result;
  // With fewer than two inputs to a check, the overlap grows from zero without a jump.
  if (ensemble.degree < 3) return result;
  const double searching = options.method == Method::density ? 0.4 : 0.05;
  const Progress search = progress.part(searching);
  const Progress measurement = progress.part(0.5 - searching);

  Ensemble shortened = chain.ensemble();
  shortened.positions = std::min(shortened.positions, kWindows * shortened.coupling);
  const Chain short_chain(shortened);
  const std::optional<Control> turn = find_turning_point(short_chain, complete, search);
  if (!turn) return result;
  // β is stationary at the turning point, so the coarse grid's error in placing it drops out.
  const Solution held = solve(short_chain, *turn, complete, Keep::numbers, measurement);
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
