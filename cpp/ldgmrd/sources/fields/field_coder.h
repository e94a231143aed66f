// The coder of arrays with memory: a tree of wavelet splits, a scale for each coefficient that is
// learned from its neighbours, and one LDGM plane. It knows nothing of dtypes, marks or bounds.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "ldgmrd/sources/fields/box_shape.h"
#include "ldgmrd/sources/planes.h"

namespace ldgmrd::sources::fields {

// One thread at a time may use it. It remembers what it has measured, so the same calls in the same
// order give the same bytes.
class FieldCoder {
 public:
  // Writes all values of the box, and NaN at its holes, which the coder fills as suits it. The
  // others are below 2⁹⁹⁰ in size.
  using Load = std::function<void(double* values)>;

  FieldCoder(const Shape& shape, Load load, int effort);
  ~FieldCoder();

  // Where a search can start, for these bits in all or this sum of squared errors' root.
  double noise_at_bits(double bits, const Progress& progress = {});
  double noise_at_norm(double norm, const Progress& progress = {});
  // Noises outside of these are coded as the nearer of them.
  double finest_noise();
  double coarsest_noise();

  // Passes over the coefficients as write() would, unless it has done so near this noise.
  void measure(double noise, const Progress& progress = {});
  // Takes microseconds, and is smooth in the noise. It is exact to a few percent at any noise, and
  // far better near one that was measured. The error leaves out the holes.
  Forecast forecast(double noise);

  // Also gives what read_field() will, holes included.
  void write(double noise, Writer& writer, PlaneWriter& planes, double* reconstruction,
             const Progress& progress = {});
  // A reconstruction with errors like those of write(), without the work of the plane. The
  // error that it returns is that of this reconstruction.
  Forecast rehearse(double noise, double* reconstruction, const Progress& progress = {});

  // Keeps only a few kilobytes. forecast() needs no more, and the others load the values again.
  void release();

 private:
  class State;
  std::unique_ptr<State> state_;
};

// Safe on any bytes, from which it may give numbers that are not finite.
void read_field(Reader& reader, PlaneReader& planes, const Shape& shape, double* out,
                const Progress& progress = {});

}  // namespace ldgmrd::sources::fields
