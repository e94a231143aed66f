// The numbers of code bits that a plane may have: its length, and the multiples of a unit. Missing
// the best number by a small part of the length's root costs less than its digits would.
#pragma once

#include <algorithm>
#include <cstdint>

#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

class PlaneSizes {
 public:
  PlaneSizes(uint32_t length, Version version)
      : length_(length),
        unit_(version == Version::two ? 1
                                      : 1U << (std::clamp(bit_length(length) / 2, 2U, 9U) - 2)) {}

  uint32_t nearest(double code_bits) const {
    code_bits = std::clamp<double>(code_bits, 0, length_);
    const uint32_t below = static_cast<uint32_t>(code_bits) / unit_ * unit_;
    const uint32_t above = std::min(length_, below + unit_);
    return code_bits - below < above - code_bits ? below : above;
  }

  // What write() takes.
  uint32_t bits() const { return bit_length(units(length_)); }
  void write(Writer& writer, uint32_t code_bits) const { writer.bits(units(code_bits), bits()); }
  uint32_t read(Reader& reader) const {
    const auto found = static_cast<uint32_t>(reader.bits(bits()));
    if (found > units(length_)) invalid("a plane has more code bits than values");
    return std::min(length_, found * unit_);
  }

 private:
  uint32_t units(uint32_t code_bits) const { return (code_bits + unit_ - 1) / unit_; }

  uint32_t length_;
  uint32_t unit_;
};

}  // namespace ldgmrd::sources
