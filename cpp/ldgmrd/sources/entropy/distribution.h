// A stored distribution over 64-bit integers. It halves a range of them again and again, and ends
// in parts that are empty, hold a single value, or have a density that rises or falls at a steady
// ratio. That describes a bell curve in about 30 bytes, and also spikes, gaps and outliers.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/spans.h"
#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

struct Distribution {
  enum class Kind : uint8_t { slope, halves, empty, point };

  // A part that is not empty. It covers 2^depth values, `start` past the base.
  struct Part {
    static constexpr uint32_t kCellDepth = 4;  // A slope is a stair of up to 2^4 cells.
    static constexpr double kTiltUnit = 6;

    uint64_t start;
    uint32_t depth;  // 0 for a point
    uint32_t root;   // Its weight is the square, so that the precision grows with the count.
    int64_t tilt;

    uint32_t cell_depth() const { return depth < kCellDepth ? depth : kCellDepth; }
    // Of the weights of neighbouring cells, the larger over the smaller.
    double ratio() const;
    // Σ ratio^j over its cells.
    double stair_sum() const;
  };

  // The base is a multiple of 2^(depth − this): few bits to store, and parts that begin where the
  // exponent of a float changes.
  static constexpr uint32_t kBaseBits = 12;
  static constexpr uint32_t kMaxParts = 1U << 15;

  uint64_t base = 0;  // modulo 2^64
  uint32_t depth = 0;
  std::vector<Kind> nodes;  // each before its halves
  std::vector<Part> parts;  // in rising order

  uint32_t base_shift() const { return depth > kBaseBits ? depth - kBaseBits : 0; }
  Spans spans() const;
  void write(Writer& writer) const;
  static Distribution read(Reader& reader);
};

struct FittedDistribution {
  Distribution distribution;
  double model_bits;
  double data_bits;
};

// The distribution that stores itself and these values in the fewest bits. There must be a value.
FittedDistribution fit_distribution(const std::vector<Count>& counts);

}  // namespace ldgmrd::sources
