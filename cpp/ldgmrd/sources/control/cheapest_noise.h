// Under a bound, a coarser noise makes a field smaller and its corrections larger.
#pragma once

#include <functional>

namespace ldgmrd::sources {

// Searches for the noise, over the bound, at which their sum is least.
class CheapestNoise {
 public:
  static constexpr double kUsual = 0.62;

  // `rate` is the field's at the usual noise, in bits a value.
  CheapestNoise(double rate, int effort);

  bool searches() const { return most_tries_ > 1; }
  double start() const { return start_; }
  // `bits` gives the size at any other noise, which takes a rehearsal.
  double find(double bits_at_start, const std::function<double(double)>& bits) const;

 private:
  double start_;
  double rate_;
  int most_tries_;
};

}  // namespace ldgmrd::sources
