// Values that are stored as they are, and not through codebooks.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/number_type.h"
#include "ldgmrd/sources/values/sorted_values.h"

namespace ldgmrd::sources {

// A value so common that it is best stored exactly, and those near enough to be stored as it.
struct Atom {
  double value;
  double low;
  double high;
};

struct ExactRule {
  // From this size on, the type itself is as coarse as the noise. That takes in fill values and
  // the worst outliers, and everything when the noise is 0. NaN counts as above it.
  double size;
  std::vector<Atom> atoms{};  // in rising order

  ExactRule(const NumberType& type, double noise);

  void find_atoms(const Sample& sample, double noise);

  bool keeps(double value) const { return !(std::abs(value) < size); }
  // Null if none takes the value.
  const Atom* atom_of(double value) const;
  // What is left for the codebooks. It may be held in `room`.
  Sample rest(const Sample& sample, std::vector<double>& room) const;
};

struct PatternCount {
  uint64_t pattern;
  double count;
};

// What write_patterns() takes for these, if each count stands for `weight` times as many.
double pattern_bits(const NumberType& type, const std::vector<PatternCount>& counts, double weight);

void write_patterns(Writer& writer, const NumberType& type, const std::vector<uint64_t>& patterns);
std::vector<uint64_t> read_patterns(Reader& reader, const NumberType& type, uint32_t count);

}  // namespace ldgmrd::sources
