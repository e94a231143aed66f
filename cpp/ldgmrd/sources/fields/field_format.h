// How a field is stored: its centre, its step, its tree, the levels of its bands, the plane, and
// then the coefficients. docs/format.md defines it.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/fields/band_passes.h"

namespace ldgmrd::sources::fields {

// digits × 2^exponent, which a double holds exactly.
struct Binary {
  int64_t digits = 0;
  int exponent = 0;

  // The nearest with this exponent, or the least above it that serves.
  static Binary near(double value, int exponent);
  double value() const;
};

// The nearest that can be stored.
double storable_step(double step);

// Without the axes of one value, and with the longest axis last if the last is short.
class FieldAxes {
 public:
  explicit FieldAxes(const Shape& box);

  const Shape& shape() const { return shape_; }
  // In place, from the order of the box to that of the field, and back.
  void arrange(Reals values, Reals spare) const;
  void restore(Reals values, Reals spare) const;

 private:
  Shape shape_;
  size_t moved_ = 1;  // the product of the short sides that went to the front
};

// What turns coefficients into values.
struct FieldFrame {
  FieldAxes axes;
  SplitTree tree;
  Binary centre;
  bool wide = false;  // whether it works in doubles, and not in floats

  explicit FieldFrame(const Shape& box) : axes(box), tree(axes.shape()) {}
};

void write_field_head(Writer& writer, const FieldFrame& frame, const BandCode& code);

// The lengths of the pieces that the plane of so many labels is cut into.
std::vector<uint32_t> plane_pieces(size_t labels);

// Makes the values of the box from the points of the bands whose level is above 0, which `room`
// holds as doubles or as floats.
void rebuild_field(const FieldFrame& frame, const BandCode& code, double* room,
                   const Progress& progress);

}  // namespace ldgmrd::sources::fields
