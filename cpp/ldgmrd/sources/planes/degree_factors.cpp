#include "ldgmrd/sources/planes/degree_factors.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd::sources {
namespace {

constexpr int32_t kMiddleNotch = 1 << (DegreeFactors::kBitsOfEach - 1);
// A notch is this many times a factor of 24/23.
constexpr int32_t kNotchSizes[DegreeFactors::kSize] = {4, 2, 2, 4, 8, 8};
constexpr double kOctavesPerFactor = 0.0614;
constexpr uint64_t kShareScale = 16;
constexpr uint64_t kMostMeanDegree = 24;  // which bounds a reader's memory

}  // namespace

DegreeFactors::DegreeFactors(const std::array<double, kSize>& octaves) {
  for (size_t k = 0; k < kSize; ++k) {
    const auto notch =
        static_cast<int32_t>(std::lround(octaves[k] / kOctavesPerFactor / kNotchSizes[k]));
    notches_[k] = std::clamp(notch, -kMiddleNotch, kMiddleNotch - 1);
  }
}

DegreeFactors DegreeFactors::standard() {
  DegreeFactors factors;
  factors.notches_ = {-6, 0, 2, -4, 0, 4};
  return factors;
}

DegreeShares DegreeFactors::shares(uint32_t length, uint32_t code_bits) const {
  DegreeShares found = TunedDesign(length, code_bits).shares();
  const auto power_at = [&](size_t k) { return notches_[k] * kNotchSizes[k]; };
  for (size_t k = 0; k < found.size(); ++k) {
    int32_t power = kTunedDegrees[k] == 2 ? 0 : (power_at(k / 2) + power_at((k + 1) / 2)) / 2;
    uint64_t share = kShareScale * found[k];
    for (; power > 0; --power) share = share * 24 / 23;
    for (; power < 0; ++power) share = share * 23 / 24;
    found[k] = static_cast<uint32_t>(share);
  }
  return found;
}

bool DegreeFactors::allowed(uint32_t length, uint32_t code_bits) const {
  if (empty()) return true;
  if (TunedDesign(length, code_bits).lift == 1) return false;
  const DegreeShares found = shares(length, code_bits);
  uint64_t checks = 0;
  uint64_t edges = 0;
  for (size_t k = 0; k < found.size(); ++k) {
    checks += found[k];
    edges += uint64_t{found[k]} * kTunedDegrees[k];
  }
  return edges <= kMostMeanDegree * checks;
}

void DegreeFactors::write(Writer& writer, uint32_t length) const {
  writer.bits(empty() ? 0 : 1, 1);
  if (empty() || length < kLeastLength) return;
  for (const int32_t notch : notches_) writer.bits(notch + kMiddleNotch, kBitsOfEach);
}

DegreeFactors DegreeFactors::read(Reader& reader, uint32_t length) {
  DegreeFactors factors;
  if (reader.bits(1) == 0) return factors;
  if (length < kLeastLength) return standard();
  for (int32_t& notch : factors.notches_) {
    notch = static_cast<int32_t>(reader.bits(kBitsOfEach)) - kMiddleNotch;
  }
  return factors;
}

}  // namespace ldgmrd::sources
