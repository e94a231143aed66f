// Elementary functions from + − × ÷ alone, good to a few units in the last place. The C library's
// differ in that place between systems, and decimation turns any difference into other code bits.
#pragma once

namespace ldgmrd {

constexpr double kLn2 = 0.6931471805599453;

}  // namespace ldgmrd

namespace ldgmrd::portable {

double exp(double x);
double log(double x);
double log1p(double x);
double tanh(double x);

}  // namespace ldgmrd::portable
