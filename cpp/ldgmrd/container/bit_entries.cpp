#include "ldgmrd/container/bit_entries.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "ldgmrd/base/require.h"

namespace ldgmrd::container {
namespace {

constexpr size_t kConvertedAtOnce = 1U << 16;
constexpr uint8_t kNoBit = 2;

// An entry is 0 if it has none of the bits in `counted`, which leaves out the sign of a float.
template <class Word>
void words_to_bits(const uint8_t* data, size_t count, uint64_t counted, uint64_t one,
                   uint8_t* bits) {
  for (size_t k = 0; k < count; ++k) {
    Word word = 0;
    std::memcpy(&word, data + k * sizeof word, sizeof word);
    bits[k] = (word & static_cast<Word>(counted)) == 0 ? 0
              : word == static_cast<Word>(one)         ? 1
                                                       : kNoBit;
  }
}

long double long_double_at(const uint8_t* data) {
  long double value = 0;
  std::memcpy(&value, data, sizeof value);
  return value;
}

void entries_to_bits(Dtype dtype, const uint8_t* data, size_t count, uint8_t* bits) {
  if (dtype == Dtype::boolean) {
    for (size_t k = 0; k < count; ++k) bits[k] = data[k] != 0 ? 1 : 0;
  } else if (dtype == Dtype::long_double) {
    for (size_t k = 0; k < count; ++k) {
      const long double value = long_double_at(data + k * sizeof value);
      bits[k] = value == 0 ? 0 : value == 1 ? 1 : kNoBit;
    }
  } else {
    const sources::NumberType type = number_type_of(dtype);
    const auto convert = type.bytes() == 1   ? words_to_bits<uint8_t>
                         : type.bytes() == 2 ? words_to_bits<uint16_t>
                         : type.bytes() == 4 ? words_to_bits<uint32_t>
                                             : words_to_bits<uint64_t>;
    const uint64_t sign = is_floating(dtype) ? uint64_t{1} << (type.width() - 1) : 0;
    convert(data, count, ~sign, type.nearest(1), bits);
  }
}

}  // namespace

sources::NumberType number_type_of(Dtype dtype) {
  using Kind = sources::NumberType::Kind;
  if (dtype == Dtype::bfloat16) return sources::NumberType::bfloat16();
  const bool has_sign = dtype == Dtype::int8 || dtype == Dtype::int16 || dtype == Dtype::int32 ||
                        dtype == Dtype::int64;
  const Kind kind = dtype == Dtype::boolean ? Kind::bit
                    : is_floating(dtype)    ? Kind::floating
                    : has_sign              ? Kind::signed_integer
                                            : Kind::unsigned_integer;
  return {kind, static_cast<uint32_t>(size_of(dtype))};
}

Dtype coded_dtype_of(const ContainerInfo& info) {
  if (info.source == SourceKind::bits) return Dtype::boolean;
  return info.masked && info.form.dtype == Dtype::boolean ? Dtype::uint8 : info.form.dtype;
}

void widen_bits(Dtype dtype, uint8_t* entries, size_t count) {
  static const long double widest_one = 1;  // A static's padding is zeros.
  uint8_t numbers[2][sizeof widest_one] = {};
  if (dtype == Dtype::long_double) {
    std::memcpy(numbers[1], &widest_one, sizeof widest_one);
  } else {
    const sources::NumberType type = number_type_of(dtype);
    type.store(numbers[1], 0, type.nearest(1));
  }
  const size_t size = size_of(dtype);
  while (count-- > 0) std::memcpy(entries + count * size, numbers[entries[count] % 2], size);
}

std::string spelled(double number) {
  if (std::isnan(number)) return "nan";
  char text[40] = "";
  const bool whole = number == std::floor(number) && std::abs(number) < 1e16;
  for (int digits = 1; digits <= 17; ++digits) {
    std::snprintf(text, sizeof text, whole ? "%.*f" : "%.*g", digits, number);
    if (std::strtod(text, nullptr) == number) break;
  }
  return text;
}

void require_same_length(bool same) {
  require(same, "the input changed its length while it was read");
}

ByteSpan BitEntries::read(size_t most) {
  progress_.poll();
  const size_t size = size_of(form_.dtype);
  const ByteSpan entries = entries_.read_all(std::min(most, kConvertedAtOnce) * size, buffer_);
  bits_.resize(entries.size / size);
  entries_to_bits(form_.dtype, entries.data, bits_.size(), bits_.data());
  uint8_t seen = 0;
  for (const uint8_t bit : bits_) seen |= bit;
  if (seen >= kNoBit) {
    const auto wrong =
        static_cast<size_t>(std::find(bits_.begin(), bits_.end(), kNoBit) - bits_.begin());
    refuse_entry(done_ + wrong, entries.data + wrong * size);
  }
  done_ += bits_.size();
  return bits_;
}

void BitEntries::restart(bool last) {
  entries_.restart(last);
  done_ = 0;
}

uint64_t BitEntries::count_all() {
  restart(false);
  skip(UINT64_MAX);
  return done_;
}

void BitEntries::refuse_entry(uint64_t place, const uint8_t* entry) const {
  const Shape shape = form_.shape.value_or(Shape{kMaxEntries});
  std::string index;
  for (size_t a = shape.size(); a-- > 0;) {
    const uint64_t side = std::max<uint64_t>(shape[a], 1);
    index.insert(0, (a == 0 ? "[" : ", ") + std::to_string(place % side));
    place /= side;
  }
  std::string value;
  if (form_.dtype == Dtype::long_double) {
    value = spelled(static_cast<double>(long_double_at(entry)));
  } else {
    const sources::NumberType type = number_type_of(form_.dtype);
    const uint64_t pattern = type.load(entry, 0);
    value = is_floating(form_.dtype)  ? spelled(type.value(pattern))
            : type.value(pattern) < 0 ? std::to_string(type.key(pattern, 0))
                                      : std::to_string(pattern);
  }
  throw NotBits("array" + index + (index.empty() ? "" : "]") + " is " + value +
                ", but bits must be 0 or 1");
}

}  // namespace ldgmrd::container
