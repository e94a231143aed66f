#include "ldgmrd/base/portable_math.h"

#include <cmath>
#include <limits>

namespace ldgmrd::portable {
namespace {

// ln 2 in two parts; the first has enough trailing zeros that its small multiples are exact.
constexpr double kLn2High = 0x1.62e42feep-1;
constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// e^x − 1 for |x| ≤ 0.35.
double expm1_series(double x) {
  double sum = 1;
  for (int k = 14; k >= 2; --k) sum = 1 + sum * (x * (1.0 / k));
  return sum * x;
}

// atanh x for |x| ≤ 0.172.
double atanh_series(double x) {
  double sum = 0;
  for (int k = 21; k >= 1; k -= 2) sum = sum * (x * x) + 1.0 / k;
  return sum * x;
}

}  // namespace

double exp(double x) {
  if (!(x < 710)) return x * kInfinity;
  if (x < -746) return 0;
  const double twos = std::floor(x / kLn2High + 0.5);
  return std::ldexp(1 + expm1_series(x - twos * kLn2High - twos * kLn2Low), static_cast<int>(twos));
}

double log(double x) {
  if (!(x > 0 && x < kInfinity)) return std::log(x);  // IEEE 754 fixes these results.
  int twos = 0;
  double mantissa = std::frexp(x, &twos);
  if (mantissa < 0.7071) {
    mantissa *= 2;
    --twos;
  }
  return twos * kLn2High + (2 * atanh_series((mantissa - 1) / (mantissa + 1)) + twos * kLn2Low);
}

double log1p(double x) { return std::abs(x) < 0.29 ? 2 * atanh_series(x / (2 + x)) : log(1 + x); }

double tanh(double x) {
  const double exponent = -2 * std::abs(x);
  const double drop = exponent > -0.35 ? expm1_series(exponent) : exp(exponent) - 1;
  return std::copysign(drop / (2 + drop), x);
}

}  // namespace ldgmrd::portable
