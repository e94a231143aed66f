#include "ldgmrd/sources/entropy/mask.h"

#include <array>

#include "ldgmrd/sources/entropy/counts.h"

namespace ldgmrd::sources {
namespace {

uint32_t distance_above(const std::vector<uint8_t>& mask, uint32_t row_length) {
  return row_length < mask.size() ? row_length : 2;
}

size_t mask_context(const std::vector<uint8_t>& mask, size_t k, uint64_t above) {
  return (k >= 1 ? mask[k - 1] : 0) + (k >= above ? 2 * mask[k - above] : 0);
}

// Calls bit(place, slots of a 0) for each place in turn, which must give the mask there.
template <class Bit>
void learn_mask(const std::vector<uint8_t>& mask, uint64_t above, const Bit& bit) {
  std::array<std::array<double, 2>, 4> seen{};
  for (size_t k = 0; k < mask.size(); ++k) {
    auto& counts = seen[mask_context(mask, k, above)];
    const double zero = (counts[0] + 0.5) / (counts[0] + counts[1] + 1);
    ++counts[bit(k, static_cast<uint32_t>(zero * kSlots))];
  }
}

}  // namespace

double bits_of_mask(const std::vector<uint8_t>& mask, uint32_t row_length) {
  const uint32_t above = distance_above(mask, row_length);
  std::array<std::array<uint32_t, 2>, 4> seen{};
  for (size_t k = 0; k < mask.size(); ++k) ++seen[mask_context(mask, k, above)][mask[k]];
  double bits = number_bits(above - 1) + kFlushBits;
  // Learning a probability takes half of the digits of its count.
  for (const auto [zeros, ones] : seen)
    bits += entropy_bits(zeros, ones) + bit_length(zeros + ones) / 2.0;
  return bits;
}

void write_mask(Writer& writer, const std::vector<uint8_t>& mask, uint32_t row_length) {
  const uint32_t above = distance_above(mask, row_length);
  writer.number(above - 1);
  learn_mask(mask, above, [&](size_t k, uint32_t zeros) {
    writer.symbol(mask[k] != 0 ? zeros : 0, mask[k] != 0 ? kSlots - zeros : zeros);
    return mask[k];
  });
}

std::vector<uint8_t> read_mask(Reader& reader, uint32_t count) {
  std::vector<uint8_t> mask(count);
  learn_mask(mask, reader.number(count) + 1, [&](size_t k, uint32_t zeros) {
    const bool one = reader.slot() >= zeros;
    reader.symbol(one ? zeros : 0, one ? kSlots - zeros : zeros);
    return mask[k] = one ? 1 : 0;
  });
  return mask;
}

}  // namespace ldgmrd::sources
