// What an array is, and what it came from, so that it can be given back the same way.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace ldgmrd {

// Containers hold the numbers of these three, which can therefore only grow at the end.
enum class Dtype : uint8_t {
  uint8,
  boolean,  // a byte, which is true unless it is 0
  int8,
  uint16,
  int16,
  uint32,
  int32,
  uint64,
  int64,
  float16,
  float32,
  float64,
  long_double,  // only for bits
  bfloat16,
};
enum class SourceKind : uint8_t { bits, values };
enum class FileKind : uint8_t { npy, raw, text };

size_t size_of(Dtype dtype);
bool is_floating(Dtype dtype);
std::string to_string(Dtype dtype);

template <class T>
constexpr Dtype dtype_of() {
  static_assert(std::is_arithmetic_v<T>, "an array holds integers or floats");
  if (std::is_same_v<T, bool>) return Dtype::boolean;
  if (std::is_floating_point_v<T>) {
    return sizeof(T) == 4 ? Dtype::float32 : sizeof(T) == 8 ? Dtype::float64 : Dtype::long_double;
  }
  if (sizeof(T) == 1) return std::is_signed_v<T> ? Dtype::int8 : Dtype::uint8;
  if (sizeof(T) == 2) return std::is_signed_v<T> ? Dtype::int16 : Dtype::uint16;
  if (sizeof(T) == 4) return std::is_signed_v<T> ? Dtype::int32 : Dtype::uint32;
  return std::is_signed_v<T> ? Dtype::int64 : Dtype::uint64;
}

// The sides of an array in C order. No sides is one entry.
using Shape = std::vector<uint64_t>;

constexpr uint64_t kMaxEntries = uint64_t{1} << 48;

// Throws std::invalid_argument past 64 axes or kMaxEntries.
uint64_t count_entries(const Shape& shape);
// As Python writes it.
std::string to_string(const Shape& shape);

struct ArrayForm {
  Dtype dtype = Dtype::uint8;
  std::optional<Shape> shape{};  // none for raw bytes, whose number a pipe does not tell
  // The rest only says how to present the entries. Here they are always in this machine's order.
  FileKind kind = FileKind::npy;
  bool big_endian = false;
  uint8_t separator = 0;  // between the bits of a text: nothing, space, tab, comma or semicolon
  uint64_t width = 0;     // bits on each line of a text; 0 puts all on one

  // Throws std::invalid_argument unless a container can say this.
  void validate() const;
};

}  // namespace ldgmrd
