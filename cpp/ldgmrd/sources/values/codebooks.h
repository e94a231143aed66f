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

  Lattice lattice{};
  int64_t first_entry = 0;  // a multiple of the number of labels
  std::vector<Entry> entries{};

  bool rounds = false;  // whether the type is coarse enough to move the points outside the core
  double outside_count = 0;
  double outside_bits = 0;  // for their whole indices, labels included

  double place(double value) const { return (value - centre) * (1 / unit); }
  double stiffness(double noise) const;
  Forecast forecast(double noise) const;
};

// The sample has a value, and none whose grain is much above the noise.
Codebooks fit_codebooks(const Sample& sample, const NumberType& type, double noise, int effort,
                        double plane_length);

// Looks values up in codebooks, at one noise.
class Quantizer {
 public:
  Quantizer(const Codebooks& books, double noise);

  Gaps gaps(double value) const;
  // A value's cheapest entry in one codebook.
  int64_t index(double value, uint32_t label) const;

 private:
  // What holds at one of many equally spaced values of the core.
  struct Guide {
    std::array<const Cheapest::Reach*, kMaxLabels> reaches;
    Gaps gaps;
  };

  bool in_core(double value) const { return value >= books_.low && value <= books_.high; }
  double among_guides(double value) const { return (value - books_.low) * guides_per_value_; }

  const Codebooks& books_;
  double stiffness_;
  Cheapest cheapest_;
  const Choices& choices_ = Choices::table();
  double guides_per_value_ = 0;
  std::vector<Guide> guides_;
};

}  // namespace ldgmrd::sources
