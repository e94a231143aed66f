// The one search for a water level: the multiplier at which many independent parts, each on its
// own curve, together meet a target.
#pragma once

#include <algorithm>
#include <cmath>

namespace ldgmrd {

// All are logarithms of the level.
struct LevelSearch {
  double low;
  double high;
  double start;
  double precision = 1e-13;  // of the excess, or of the level
  int secant_steps = 30;     // Bisection follows.
};

// The logarithm of the level at which `excess` of it, a falling function, is zero; or the nearer
// end of the bracket. Such sums are nearly powers of the level, so with the logarithm of a ratio as
// the excess, secant steps are quick. The bracket catches those that go astray.
template <class Excess>
double find_water_level(LevelSearch search, const Excess& excess) {
  constexpr int kMostSteps = 200;
  double at = std::clamp(search.start, search.low, search.high);
  double last = 0;
  double before = 0;
  for (int step = 0; step < kMostSteps && search.high - search.low > search.precision; ++step) {
    const double now = excess(at);
    if (std::abs(now) < search.precision) break;
    (now > 0 ? search.low : search.high) = at;
    const double next = step == 0 ? at + now : at - now * (at - last) / (now - before);
    last = at;
    before = now;
    const bool sound = step < search.secant_steps && next > search.low && next < search.high;
    at = sound ? next : (search.low + search.high) / 2;
    if (at == last) break;
  }
  return at;
}

}  // namespace ldgmrd
