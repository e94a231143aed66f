// The codebooks of a group of values, as the encoder knows them. Inside a core they are fitted
// entry by entry. Outside it, and everywhere at high rates, the density changes little over a step,
// so each codebook simply offers its nearest point.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/source_model.h"
#include "ldgmrd/sources/values/core.h"
#include "ldgmrd/sources/values/sorted_values.h"

namespace ldgmrd::sources {

struct Codebooks {
  NumberType type;
  int effort;
  double plane_length;  // the values of all groups, which share their planes
  double count;         // of this group
  double centre;
  double unit;
  double low = HUGE_VAL;  // The core holds the values from low to high.
  double high = -HUGE_VAL;
  std::vector<Bin> bins{};
  double variance = 0;          // of the bins
  double bell_bits = HUGE_VAL;  // for all whole indices and their bell, if the step were the unit

  Lattice lattice{};
  int64_t first_entry = 0;  // a multiple of the number of labels
  std::vector<Entry> entries{};

  bool rounds = false;  // whether the type is coarse enough to move the points outside the core
  double outside_count = 0;
  double outside_bits = 0;  // for their whole indices, labels included
  double model_bits = 0;    // for the distribution of the indices, or 0 if it is only to be guessed

  double place(double value) const { return (value - centre) * (1 / unit); }
  double stiffness(double noise) const;
  Forecast forecast(double noise) const;
};

// The sample has a value, and none whose grain is much above the noise.
Codebooks fit_codebooks(const Sample& sample, const NumberType& type, double noise, int effort,
                        double plane_length);

// The points nearest to a value outside the core, one of each codebook.
class Neighbours {
 public:
  Neighbours(const Codebooks& books, double value);

  int64_t index(uint32_t label) const { return first_ + ahead(label); }
  // (error / unit)² under each codebook.
  ByLabel squares() const;
  ByLabel nats(double stiffness) const;
  Gaps gaps(double stiffness) const {
    return {nats(stiffness), books_.lattice.planes, Choices::table()};
  }

 private:
  uint32_t ahead(uint32_t label) const {
    return (label - static_cast<uint32_t>(first_)) & (books_.lattice.labels() - 1);
  }

  const Codebooks& books_;
  double value_;
  int64_t first_;
  float past_first_;  // in steps
};

}  // namespace ldgmrd::sources
