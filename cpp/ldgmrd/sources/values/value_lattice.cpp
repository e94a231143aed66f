#include "ldgmrd/sources/values/value_lattice.h"

#include <algorithm>
#include <cmath>

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kPlaneCountBits = 2;
constexpr int kStepFractionBits = 10;
constexpr uint32_t kOffsetBits = 7;
constexpr int kLargestStepExponent = 1020;

}  // namespace

double Lattice::storable(double step) {
  step = std::clamp(step, std::ldexp(1.0, -kLargestStepExponent),
                    std::ldexp(1.0, kLargestStepExponent));
  const int unit = std::ilogb(step) - kStepFractionBits;
  return std::ldexp(std::round(std::ldexp(step, -unit)), unit);
}

double Lattice::bits() const {
  Writer writer;
  write(writer);
  return static_cast<double>(writer.plain_bits());
}

void Lattice::write(Writer& writer) const {
  writer.bits(planes, kPlaneCountBits);
  const int exponent = std::ilogb(step);
  writer.signed_number(exponent);
  writer.bits(static_cast<uint64_t>(std::ldexp(step, kStepFractionBits - exponent)),
              kStepFractionBits);
  writer.bits(offset, kOffsetBits);
  writer.number(shifts.size());
  if (!shifts.empty()) writer.signed_number(first_shifted);
  for (const int32_t shift : shifts) writer.signed_number(shift);
}

Lattice Lattice::read(Reader& reader) {
  const auto within = [&](int32_t limit) {
    const int64_t value = reader.signed_number();
    if (value < -limit || value > limit) invalid("a lattice is past its limits");
    return static_cast<int32_t>(value);
  };
  Lattice lattice;
  lattice.planes = static_cast<uint32_t>(reader.bits(kPlaneCountBits));
  if (lattice.planes > kMaxPlanes) invalid("a lattice has too many planes");
  const int exponent = within(kLargestStepExponent);
  const uint64_t digits = (1U << kStepFractionBits) + reader.bits(kStepFractionBits);
  lattice.step = std::ldexp(static_cast<double>(digits), exponent - kStepFractionBits);
  lattice.offset = static_cast<int32_t>(reader.bits(kOffsetBits));
  lattice.shifts.resize(reader.number(kMaxShifts));
  if (!lattice.shifts.empty()) lattice.first_shifted = reader.signed_number();
  for (int32_t& shift : lattice.shifts) shift = within(kLargestShift);
  return lattice;
}

}  // namespace ldgmrd::sources
