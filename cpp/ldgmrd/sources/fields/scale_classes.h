// The codebooks of a field's coefficients, and how likely their points are at each expected size.
//
// Points lie near multiples of a step. Without a plane, index n stands for multiple n. With one,
// label 0 has the even multiples, and label 1 has zero and the odd ones.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "ldgmrd/sources/entropy/adaptive_table.h"

namespace ldgmrd::sources::fields {

// The indices from which on a point is a multiple itself.
constexpr uint32_t kMovedIndices = 3;

struct Codebook {
  AdaptiveTable table;             // of the index, less its lowest `shift` bits
  float moves[kMovedIndices + 1];  // from each multiple to its point
};

class ScaleClasses {
 public:
  struct Class {
    uint8_t first;  // codebook
    uint8_t shift;
  };

  ScaleClasses(uint32_t labels, bool with_nats);

  // There are four in an octave. `mean` is positive and finite.
  Class of(float mean) const {
    uint32_t bits = 0;
    std::memcpy(&bits, &mean, sizeof bits);
    return classes_[bits >> 21];
  }
  Codebook* codebooks() { return codebooks_.data(); }

 private:
  std::vector<Codebook> codebooks_;
  Class classes_[1 << 10];
};

inline int64_t multiple_of(int64_t index, uint32_t labels, uint32_t label) {
  return std::max<int64_t>(index * labels - label, 0);
}

}  // namespace ldgmrd::sources::fields
