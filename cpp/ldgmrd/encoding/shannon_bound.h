// Shannon's bound for fair bits, when an error in bit a costs w_a. By reverse water-filling, that
// bit is wrong with probability D_a = 1 / (1 + exp 2βw_a), and the mean of 1 − h₂(D_a) is the rate.
#pragma once

#include <cstddef>
#include <vector>

#include "ldgmrd/base/monitor.h"

namespace ldgmrd {

class ShannonBound {
 public:
  struct Point {
    double beta;        // infinite if the rate covers every bit of non-zero weight
    double distortion;  // the mean of w_a D_a
  };

  // There is at least one weight, and each is finite and not negative.
  ShannonBound(const double* weights, size_t count, const Progress& progress);

  Point at(double rate, const Progress& progress) const;
  // Of the weights, those above zero.
  double paying_share() const { return paying_ / count_; }

 private:
  struct Group {
    double log_weight;
    double count;
  };

  void condense(const double* weights, size_t count, const Progress& progress);
  double log_beta(double rate, const Progress& progress) const;

  std::vector<Group> groups_;  // of the weights above zero
  double paying_ = 0;          // how many those are
  double count_;
};

// The least total cost, over `source_bits`, of errors on bits of these weights. Each infinite one
// takes one of the code bits.
double least_cost(std::vector<double> weights, double code_bits, double source_bits,
                  const Progress& progress);

}  // namespace ldgmrd
