// The encoder's choices for a plane, from the table of design/plane_codes.py. None is a format.
#pragma once

#include <cstdint>

#include "ldgmrd/encoding/soft/soft.h"
#include "ldgmrd/sources/planes/degree_factors.h"

namespace ldgmrd::sources {

class PlaneRecipe {
 public:
  // `square` is the mean of tanh²(gap / 2), which with the rate tells how even the weights are.
  // `brisk` is as for PlaneWriter::write().
  PlaneRecipe(uint32_t length, uint32_t code_bits, double square, int effort, bool brisk);

  const DegreeFactors& factors() const { return factors_; }
  // For the graph with those factors.
  Soft method(const Graph& graph) const;
  // Sets the knobs that the method leaves open.
  int effort() const { return effort_; }

 private:
  int effort_;
  bool brisk_;
  uint32_t sweeps_ = 0;  // or left to the effort, as for a short plane
  DegreeFactors factors_;
  SoftSchedule::Coordinates correction_{};
};

// What the recipe loses against an ideal encoder, in bits a value.
double plane_loss(double rate, double length, int effort);
// Of a plane, before its code bits.
double plane_head_bits(double length);

}  // namespace ldgmrd::sources
