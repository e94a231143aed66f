// Entropy coding of integers under a distribution that is fitted to them and stored before them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/sources/entropy/bell.h"
#include "ldgmrd/sources/entropy/distribution.h"

namespace ldgmrd::sources {

// The distribution, a bell or a tree, that stores itself and some integers in the fewest bits.
class IntegerCode {
 public:
  // There must be a value. The lowest `known_bits` of each are not stored, as the decoder has them
  // from elsewhere.
  explicit IntegerCode(std::vector<Count> counts, uint32_t known_bits = 0);

  // About what write() takes, if each count stands for `weight` times as many.
  double bits(double weight = 1) const { return model_bits_ + weight * data_bits_; }
  // The values are those that were counted.
  void write(Writer& writer, const std::vector<int64_t>& values) const;

 private:
  std::vector<Count> counts_;
  uint32_t known_bits_;
  Distribution tree_;
  std::optional<Bell> bell_;
  double model_bits_;
  double data_bits_;
};

// An empty list takes no bits.
void write_integers(Writer& writer, const std::vector<int64_t>& values, uint32_t known_bits = 0);

// `values` comes with those bits, or with zeros, and leaves whole.
void read_integers(Reader& reader, std::vector<int64_t>& values, uint32_t known_bits = 0);

}  // namespace ldgmrd::sources
