// One number of an array's type, in few bits if it is a small integer or a round floating number.
#pragma once

#include <cstdint>

#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/number_type.h"

namespace ldgmrd::sources {

inline void write_short(Writer& writer, const NumberType& type, uint64_t pattern) {
  if (type.kind() != NumberType::Kind::floating) return writer.signed_number(type.key(pattern, 0));
  const uint32_t digits = pattern == 0 ? 0 : type.width() - __builtin_ctzll(pattern);
  writer.bits(digits, bit_length(type.width()));
  if (digits > 0) writer.bits(pattern >> (type.width() - digits), digits);
}

inline uint64_t read_short(Reader& reader, const NumberType& type) {
  if (type.kind() != NumberType::Kind::floating) {
    const uint64_t pattern = type.pattern(reader.signed_number(), 0);
    return type.kind() == NumberType::Kind::bit ? pattern % 2 : pattern;
  }
  const auto digits = static_cast<uint32_t>(reader.bits(bit_length(type.width())));
  if (digits > type.width()) invalid("a number has more digits than its type");
  return digits == 0 ? 0 : reader.bits(digits) << (type.width() - digits);
}

inline NumberType double_type() { return {NumberType::Kind::floating, 8}; }
// `value` is finite.
inline void write_double(Writer& writer, double value) {
  write_short(writer, double_type(), double_type().nearest(value));
}
inline double read_double(Reader& reader) {
  return double_type().value(read_short(reader, double_type()));
}

}  // namespace ldgmrd::sources
