// What the stages of rate control share. They all deal in an amount that must not be exceeded: bits
// if the target is a rate, and else squared errors, in units of the target distortion.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ldgmrd/sources/coded_block.h"

namespace ldgmrd::sources {

// An amount above `high` is forbidden, and one below `low` is wasteful.
struct Window {
  double low;
  double aim;
  double high;

  bool holds(double amount) const { return amount >= low && amount <= high; }
  Window less(double amount) const { return {low - amount, aim - amount, high - amount}; }
};

inline double values_in(const std::vector<Stretch>& stretches) {
  double total = 0;
  for (const Stretch& stretch : stretches) total += stretch.count;
  return total;
}

struct Job {
  bool by_rate;
  double target_error;  // the root of the distortion
  double frame_bits;    // that a container adds to each block
  uint64_t seed;
  int effort;
  unsigned threads;
  double rate;  // the budget for each value of the array

  double amount(const Forecast& forecast, double noise) const;
  double amount(const CodedBlock& block) const;
  // How much too finely `count` values are coded, in octaves of noise, which are about bits.
  double excess(double amount, double aim, double count) const;
  // The amount that so many octaves more noise should lead to.
  double coarsened(double amount, double octaves, double count) const;

  // Runs task(0) ... task(count − 1) on its threads, with the arithmetic that sources need.
  void for_each(size_t count, const Progress& progress,
                const std::function<void(size_t)>& task) const;
};

}  // namespace ldgmrd::sources
