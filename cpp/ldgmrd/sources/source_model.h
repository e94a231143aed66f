// What every kind of source offers the search for a rate or a distortion.
//
// All blocks of an array minimise  nats + Σ (error / noise)² / 2  with one `noise`, which is the
// slope of the rate-distortion curve in the units of the data. At high rates it is also the root
// mean square of the errors. A noise of 0 is lossless.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/sources/entropy/counts.h"
#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/number_type.h"

namespace ldgmrd::sources {

// What is asked of every entry of an array, beside the target.
struct Rules {
  std::optional<double> max_error{};  // finite, and not negative
  // Patterns of the array's type. They come back exactly, nothing else comes back as one, and they
  // do not count in the mean error. Both zeros are one number.
  std::vector<uint64_t> missing{};
  // A pattern that is missing too, unless it is scattered among the other values like one of them,
  // or the budget cannot pay for it.
  std::optional<uint64_t> fill{};
  // Whether a least or greatest value that stands far from all others is kept exactly. That too is
  // given up if the budget cannot pay for it.
  bool keeps_far_ends = true;
};

// A stretch of an array that is coded on its own: a box, or a run of the flattened array.
struct Stretch {
  NumberType type;
  const uint8_t* data;
  uint32_t count;
  uint64_t first;                   // its place in the array
  uint32_t row_length;              // of the array, or of the box
  std::vector<uint32_t> shape{};    // of a box, in C order; empty for a run
  const uint8_t* masked = nullptr;  // a byte for each entry, not 0 where it is masked
  const Rules* rules = nullptr;

  // Of a run.
  Stretch part(uint32_t skipped, uint32_t kept) const {
    Stretch run = *this;
    run.data += size_t{skipped} * type.bytes();
    run.count = kept;
    run.first += skipped;
    if (masked != nullptr) run.masked += skipped;
    return run;
  }
};

struct Forecast {
  double bits = 0;
  double error = 0;  // Σ (error / noise)²

  double nats() const { return bits * kLn2 + error / 2; }
  Forecast& operator+=(const Forecast& other) {
    bits += other.bits;
    error += other.error;
    return *this;
  }
};

class PlaneWriter;

// Codebooks that were fitted at one noise. They serve nearby ones almost as well.
class Design {
 public:
  virtual ~Design() = default;
  virtual Forecast forecast(double noise) const = 0;
  // Writes the stretch that its model was made from, and gives what that will decode to.
  virtual void write(const Stretch& stretch, double noise, Writer& writer, PlaneWriter& planes,
                     uint8_t* reconstruction) const = 0;
};

// What is known of a stretch before any noise is chosen.
class Model {
 public:
  virtual ~Model() = default;
  // The model must outlive the design.
  virtual std::unique_ptr<Design> design(double noise, int effort) const = 0;
  // Where a search can start, for these bits a value or this root mean square error.
  virtual double noise_at_rate(double rate) const = 0;
  virtual double noise_at_error(double error) const = 0;
  // From here on, no value is worth a bit.
  virtual double coarsest_noise() const = 0;
  // No lossless design takes fewer.
  virtual double least_lossless_bits() const = 0;
  // Drops all but a few kilobytes. Its designs can then forecast, but not write.
  virtual void thin() = 0;
};

}  // namespace ldgmrd::sources
