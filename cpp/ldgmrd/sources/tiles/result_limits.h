// Keeps the results of a tile within the range of its values, and off the missing ones.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

class ResultLimits {
 public:
  struct Demands {
    Ranks range;
    const std::vector<Ranks>& missing;
    double slack;  // how far within the range a limit may be, to take fewer bits
    bool always;   // whether to have limits that no result is past yet
  };

  // None.
  explicit ResultLimits(const NumberType& type);
  // Finds the limits that the results outside the holes need, and applies them.
  ResultLimits(const Stretch& stretch, const uint8_t* holes, const Demands& demands,
               uint8_t* results);

  Ranks ranks() const { return ranks_; }
  bool any() const { return clamps() || !swaps_.empty(); }
  void apply(uint8_t* results, uint32_t count) const;

  void write(Writer& writer) const;
  static ResultLimits read(Reader& reader, const NumberType& type);

 private:
  bool clamps() const { return ranks_.low != finite_.low || ranks_.high != finite_.high; }
  void clamp(uint8_t* results, uint32_t count) const;
  void replace(uint8_t* results, uint32_t count) const;

  NumberType type_;
  Ranks finite_;
  Ranks ranks_;
  std::vector<std::pair<uint64_t, uint64_t>> swaps_;  // of patterns, in the order of the first
};

}  // namespace ldgmrd::sources
