#include "ldgmrd/sources/control/cheapest_noise.h"

#include <cmath>

#include "ldgmrd/base/portable_math.h"

namespace ldgmrd::sources {
namespace {

// Where few errors are corrected, the best noise is near the usual one, or at low rates near this.
constexpr double kLowRateNoise = 1.2;
constexpr double kLowRate = 0.2;
// From this rate on, there is often a second and lower valley, with corrections everywhere.
constexpr double kRateForALeap = 1;
// In the logarithm of the noise.
constexpr double kLeap = 1;
constexpr double kPaceNearTheStart = 0.25;
constexpr double kPaceAfterALeap = 0.5;
constexpr double kFinestWorthTrying = -0.45;
// The effort is the most tries. Up to this one, a valley that is enclosed gets no more of them.
constexpr int kLastEffortOfOneParabola = 5;

struct TriedNoise {
  double at;  // from the start
  double bits = HUGE_VAL;
};

double lowest_of_parabola(TriedNoise below, TriedNoise best, TriedNoise above) {
  const double left = (best.at - below.at) * (above.bits - best.bits);
  const double right = (above.at - best.at) * (below.bits - best.bits);
  if (!(left + right > 0 && left + right < HUGE_VAL)) return best.at;
  return best.at +
         (right * (above.at - best.at) - left * (best.at - below.at)) / (2 * (left + right));
}

}  // namespace

CheapestNoise::CheapestNoise(double rate, int effort)
    : start_(kUsual + (kLowRateNoise - kUsual) * portable::exp(-rate / kLowRate)),
      rate_(rate),
      most_tries_(effort) {}

double CheapestNoise::find(double bits_at_start, const std::function<double(double)>& bits) const {
  TriedNoise below{kFinestWorthTrying};
  TriedNoise best{0, bits_at_start};
  TriedNoise above{HUGE_VAL};
  for (int tries = 1; tries < most_tries_; ++tries) {
    const double pace = best.at < kLeap ? kPaceNearTheStart : kPaceAfterALeap;
    double next = tries == 1 && rate_ > kRateForALeap ? kLeap : best.at + pace;
    if (next >= above.at) {
      // Only at a low rate can the start be much too coarse.
      const bool enclosed = below.bits < HUGE_VAL || rate_ > 2 * kLowRate;
      if (enclosed && most_tries_ <= kLastEffortOfOneParabola) break;
      next = (best.at + (above.at - best.at > best.at - below.at ? above.at : below.at)) / 2;
    }
    const TriedNoise tried{next, bits(start_ * portable::exp(next))};
    if (tried.bits < best.bits) {
      (next > best.at ? below : above) = best;
      best = tried;
    } else {
      (next > best.at ? above : below) = tried;
    }
  }
  return start_ * portable::exp(lowest_of_parabola(below, best, above));
}

}  // namespace ldgmrd::sources
