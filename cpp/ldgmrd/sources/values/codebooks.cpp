#include "ldgmrd/sources/values/codebooks.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/planes/plane_recipe.h"

namespace ldgmrd::sources {
namespace {

constexpr int kProbes = 64;
// A stored distribution takes about this many bits for each entry in use, or at most this many
// times the fourth root of the count.
constexpr double kBitsPerEntry = 12;
constexpr double kSmoothModelBits = 16;
constexpr double kModelHeadBits = 40;
// From about 2.2 bits on, one plane and two are measured to lose these shares more than usual.
constexpr double kVarianceOfAHighRate = 22;
constexpr double kMoreLossAtAHighRate[] = {0.12, 0.42};
constexpr double kVeryLongPlane = 1e12;

// Probes that fall evenly between the points stand for the values outside the core.
void add_outside(const Codebooks& books, double stiffness, Tally& tally) {
  const Lattice& lattice = books.lattice;
  const double share = books.outside_count / kProbes;
  for (int k = -kProbes / 2; k < kProbes / 2; ++k) {
    const double steps =
        (k + 0.5) * lattice.labels() * (1 + (books.rounds ? kProbes : 0)) / kProbes;
    const double probe = books.rounds ? books.type.rounded(books.centre + steps * lattice.step)
                                      : steps * lattice.step;
    const Neighbours near(books, probe);
    const ByLabel squares = near.squares();
    const Outcome outcome(near.nats(stiffness), lattice.planes, Choices::table());
    for (uint32_t label = 0; label < lattice.labels(); ++label) {
      tally.squares += share * outcome.chances[label] * squares[label];
    }
    for (uint32_t plane = 0; plane < lattice.planes; ++plane) {
      tally.entropies[plane] += share * outcome.entropies[plane];
    }
  }
}

}  // namespace

double Codebooks::stiffness(double noise) const {
  return std::max(unit / noise * (unit / noise) / 2, 1e-30);
}

Forecast Codebooks::forecast(double noise) const {
  Tally tally(bins, entries, lattice.planes, stiffness(noise));
  const auto totals = tally.codebook_counts(lattice.labels(), outside_count);
  Forecast total{lattice.bits(), 0};
  double used = outside_count;
  for (size_t k = 0; k < entries.size(); ++k) {
    total.bits += surprise_bits(tally.counts[k], totals[k % lattice.labels()]);
    used += std::min(1.0, tally.counts[k]);
  }
  const double guess = kModelHeadBits + std::min(kBitsPerEntry * used,
                                                 kSmoothModelBits * std::sqrt(std::sqrt(count)));
  total.bits += model_bits != 0 ? model_bits : guess;
  if (outside_count > 0) {
    total.bits += outside_bits - outside_count * lattice.planes;
    const double unused = portable::log(lattice.step / unit) / kLn2 + lattice.planes;
    total.bits = std::min(total.bits, lattice.bits() + bell_bits - count * unused);
    add_outside(*this, stiffness(noise), tally);
  }
  total.error = tally.squares * (unit / noise) * (unit / noise);
  // An encoder that misses the cheapest word takes rarer entries too, if a codebook has several and
  // their odds differ. This share of its loss is fitted to that.
  const double in_bits =
      bins.empty() ? 0 : std::min(1.0, 2.5 * total.bits / count) / (std::max(variance, 1.0) + 0.5);
  for (uint32_t plane = 0; plane < lattice.planes; ++plane) {
    const double rate = std::clamp(1 - tally.entropies[plane] / kLn2 / count, 0.0, 1.0);
    const Forecast its = plane_forecast(rate, count, plane_length, effort);
    if (bins.empty() || variance > kVarianceOfAHighRate) {
      total.error += kMoreLossAtAHighRate[lattice.planes - 1] * 2 * kLn2 * count *
                     plane_loss(rate, kVeryLongPlane, effort);
    }
    total += {its.bits + in_bits * its.error / (2 * kLn2), (1 - in_bits) * its.error};
  }
  return total;
}

Neighbours::Neighbours(const Codebooks& books, double value) : books_(books), value_(value) {
  const Lattice& lattice = books.lattice;
  const double steps = value / lattice.step;
  const double offset = lattice.offset * (1.0 / Lattice::kShiftsPerStep);
  const double start = steps - (offset + lattice.labels() / 2.0 - 1);
  first_ = static_cast<int64_t>(start);
  first_ -= static_cast<double>(first_) > start ? 1 : 0;
  past_first_ = static_cast<float>(steps - static_cast<double>(first_) - offset);
}

ByLabel Neighbours::squares() const {
  const Lattice& lattice = books_.lattice;
  const auto units_per_step = static_cast<float>(lattice.step / books_.unit);
  ByLabel found{};
  for (uint32_t label = 0; label < lattice.labels(); ++label) {
    float error = (past_first_ - static_cast<float>(ahead(label))) * units_per_step;
    if (books_.rounds) {
      const double point = books_.type.rounded(lattice.point(index(label)));
      error = static_cast<float>((value_ - point) / books_.unit);
    }
    found[label] = error * error;
  }
  return found;
}

ByLabel Neighbours::nats(double stiffness) const {
  ByLabel found = squares();
  for (float& square : found) square *= static_cast<float>(stiffness);
  return found;
}

}  // namespace ldgmrd::sources
