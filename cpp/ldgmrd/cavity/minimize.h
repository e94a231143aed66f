#pragma once

namespace ldgmrd::cavity {

struct Point {
  double at;
  double value;
};

// Golden-section search for a minimum of `function`, from a point between `low` and `high` that
// is below both ends.
template <class Function>
Point minimize(const Function& function, double low, Point best, double high, int evaluations) {
  constexpr double kSection = 0.381966;
  for (int done = 0; done < evaluations; ++done) {
    const bool upwards = high - best.at > best.at - low;
    const double at = best.at + kSection * ((upwards ? high : low) - best.at);
    const double value = function(at);
    if (value < best.value) {
      (upwards ? low : high) = best.at;
      best = {at, value};
    } else {
      (upwards ? high : low) = at;
    }
  }
  return best;
}

}  // namespace ldgmrd::cavity
