#include "ldgmrd/sources/fields/hole_filling.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kRoughnessSample = 1024;
constexpr float kOvershoot = 1.5F;
constexpr float kMomentum = 0.65F;

// The axis along which known neighbours differ least.
template <class Real>
uint32_t smoothest_axis(const Shape& shape, const Real* values) {
  const size_t count = volume(shape);
  uint32_t best = 0;
  double least = HUGE_VAL;
  for (uint32_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] < 2) continue;
    const size_t step = volume(shape, axis + 1);
    Random random(axis);
    double sum = 0;
    double pairs = 0;
    for (size_t k = 0; k < std::min(count, kRoughnessSample); ++k) {
      const size_t place = count <= kRoughnessSample ? k : random.next() % count;
      if (place / step % shape[axis] + 1 == shape[axis]) continue;
      const double apart = std::abs(values[place + step] - values[place]);
      if (std::isnan(apart)) continue;
      sum += apart;
      ++pairs;
    }
    const double mean = pairs > 0 ? sum / pairs : HUGE_VAL;
    if (mean <= least) best = axis;
    least = std::min(least, mean);
  }
  return best;
}

// Averages pairs along one axis, fills that smaller field, and interpolates in it.
template <class Real>
void fill_from_means(const Shape& shape, Real* values) {
  const size_t count = volume(shape);
  if (std::none_of(values, values + count, [](Real value) { return std::isnan(value); })) return;
  if (count == 1) return void(values[0] = 0);
  const uint32_t axis = smoothest_axis(shape, values);
  const Shape halved = half_shape(shape, axis, false);
  const size_t inner = volume(shape, axis + 1);
  const size_t length = shape[axis];
  const size_t pairs = halved[axis];
  const size_t outer = count / (length * inner);
  const Uncleared<Real> coarse(volume(halved));
  Real* mean = coarse.data();
  for (size_t line = 0; line < outer; ++line) {
    for (size_t pair = 0; pair < pairs; ++pair) {
      const Real* even = values + (line * length + 2 * pair) * inner;
      const Real* odd = 2 * pair + 1 < length ? even + inner : even;
      for (size_t k = 0; k < inner; ++k) {
        *mean++ = std::isnan(even[k])  ? odd[k]
                  : std::isnan(odd[k]) ? even[k]
                                       : (even[k] + odd[k]) / 2;
      }
    }
  }
  fill_from_means(halved, coarse.data());
  for (size_t line = 0; line < outer; ++line) {
    for (size_t place = 0; place < length; ++place) {
      const size_t pair = place / 2;
      const size_t other =
          place % 2 == 0 ? pair - (pair > 0 ? 1 : 0) : std::min(pair + 1, pairs - 1);
      const Real* near = coarse.data() + (line * pairs + pair) * inner;
      const Real* far = coarse.data() + (line * pairs + other) * inner;
      for (size_t k = 0; k < inner; ++k, ++values) {
        if (std::isnan(*values)) *values = (3 * near[k] + far[k]) / 4;
      }
    }
  }
}

// Descends Σ ln(threshold² + coefficient²), with momentum.
template <class Real>
void shrink_holes(const SplitTree& tree, const std::vector<uint32_t>& holes,
                  const Shrinking& shrinking, Real* work, Reals spare, const Progress& progress) {
  const size_t count = volume(tree.nodes()[0].shape);
  const Uncleared<Real> held(count);
  Real* values = held.data();
  std::copy_n(work, count, values);
  tree.inverse({values, spare.wide}, spare, progress);
  std::vector<Real> settled(holes.size());
  for (size_t k = 0; k < holes.size(); ++k) settled[k] = values[holes[k]];
  const double fall =
      portable::log(shrinking.last / shrinking.first) / std::max(1, shrinking.rounds - 1);

  for (int round = 0; round < shrinking.rounds; ++round) {
    const auto per_threshold = static_cast<Real>(portable::exp(-fall * round) / shrinking.first);
    for (size_t k = 0; k < count; ++k) {
      const Real size = work[k] * per_threshold;
      work[k] /= 1 + size * size;
    }
    tree.inverse({work, spare.wide}, spare, progress);
    const Real momentum = round + 1 < shrinking.rounds ? kMomentum : 0;
    for (size_t k = 0; k < holes.size(); ++k) {
      const Real next = values[holes[k]] - kOvershoot * work[holes[k]];
      values[holes[k]] = next + momentum * (next - settled[k]);
      settled[k] = next;
    }
    std::copy_n(values, count, work);
    tree.forward({work, spare.wide}, spare, progress);
  }
}

}  // namespace

std::vector<uint32_t> fill_smoothly(const Shape& shape, Reals values) {
  std::vector<uint32_t> holes;
  values.visit([&](auto* all) {
    const size_t count = volume(shape);
    for (uint32_t k = 0; k < count; ++k) {
      if (std::isnan(all[k])) holes.push_back(k);
    }
    fill_from_means(shape, all);
  });
  return holes;
}

void fill_sparsely(const SplitTree& tree, const std::vector<uint32_t>& holes,
                   const Shrinking& shrinking, Reals coefficients, Reals spare,
                   const Progress& progress) {
  if (holes.empty() || shrinking.rounds == 0) return;
  coefficients.visit(
      [&](auto* all) { shrink_holes(tree, holes, shrinking, all, spare, progress); });
}

}  // namespace ldgmrd::sources::fields
