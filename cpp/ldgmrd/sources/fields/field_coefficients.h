// A field as its encoder holds it: loaded, centred, with its holes filled, and transformed by a
// tree that suits one noise. Noises are in octaves here: log₂ of the noise.
#pragma once

#include <functional>
#include <vector>

#include "ldgmrd/sources/fields/field_coder.h"
#include "ldgmrd/sources/fields/field_format.h"

namespace ldgmrd::sources::fields {

double octaves_in(double noise);
double noise_in(double octaves);

class FieldCoefficients {
 public:
  FieldCoefficients(const Shape& shape, FieldCoder::Load load, int effort);

  size_t count() const { return count_; }
  // No value is 2 to this power from the centre. That power is the unit of the coefficients.
  int largest();
  // The mean difference of neighbours, which is known once largest() is.
  double roughness() const { return roughness_; }

  // Grows a new tree. If the noise is a guess, `improved` gives a better one from a hurried trunk.
  void grow(double octaves, uint32_t attempt, const std::function<double()>& improved,
            const Progress& progress);
  // Whether there is a tree that suits this noise.
  bool suits(double octaves) const;
  double grown_at() const { return grown_at_; }
  // Keeps only the tree. restore() makes the coefficients again, if they are gone.
  void release();
  void restore(const Progress& progress);

  const FieldFrame& frame() const { return frame_; }
  Reals coefficients() const { return {room_.data(), frame_.wide}; }
  // Σ (error / noise)² outside the holes.
  double error_of(const double* reconstruction, double noise) const;

 private:
  enum class Stage { trunk, branches };

  void survey(const double* values);
  void load(bool wide);
  Reals spare();
  void fill_holes(Stage stage, const Progress& progress);
  double noise_in_units() const;

  FieldFrame frame_;
  size_t count_;
  FieldCoder::Load load_;
  int effort_;

  bool surveyed_ = false;
  int largest_ = 0;
  double roughness_ = 0;
  bool has_holes_ = false;
  bool grown_ = false;
  double grown_at_ = 0;

  bool fresh_ = false;  // whether the room has the doubles as they were loaded
  Doubles room_;        // Floats need only half of it, and the other half is their spare.
  Doubles wide_spare_;
  std::vector<uint32_t> holes_;
};

}  // namespace ldgmrd::sources::fields
