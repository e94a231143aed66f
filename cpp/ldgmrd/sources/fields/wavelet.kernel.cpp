#include "ldgmrd/sources/fields/strip_room.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace {

// The taps are summed from the outermost in, which keeps rounding small.
template <class Real>
void lift(const Halves<Real>& halves, const Lifting& filter, uint32_t step, double sign) {
  using Some = Pack<Real>;
  constexpr size_t kAtOnce = 4;
  const size_t parity = step % 2;  // of the values that it reads
  const uint32_t taps = filter.taps;
  halves.extend(parity, taps, filter.wraps);
  Real weights[kMostTaps];
  for (uint32_t tap = 0; tap < taps; ++tap) {
    weights[tap] = static_cast<Real>(sign * filter.weights[step][taps - 1 - tap]);
  }
  const size_t pitch = halves.pitch;
  const Real* farthest = halves.values[parity] - (parity + taps - 1) * pitch;
  Real* target = halves.values[1 - parity];
  const size_t count = halves.rows[1 - parity] * pitch;
  for (size_t at = 0; at < count; at += kAtOnce * Some::kCount) {
    const Real* left = farthest + at;
    const Real* right = left + (2 * taps - 1) * pitch;
    const auto term = [&](size_t v, uint32_t tap) __attribute__((always_inline)) {
      const size_t k = v * Some::kCount;
      return (Some::at(left + k) + Some::at(right + k)) * weights[tap];
    };
    typename Some::Type sums[kAtOnce];
    for (size_t v = 0; v < kAtOnce; ++v) sums[v] = term(v, 0);
    for (uint32_t tap = 1; tap < taps; ++tap) {
      left += pitch;
      right -= pitch;
      for (size_t v = 0; v < kAtOnce; ++v) sums[v] += term(v, tap);
    }
    for (size_t v = 0; v < kAtOnce; ++v) {
      Real* own = target + at + v * Some::kCount;
      Some::put(own, Some::at(own) + sums[v]);
    }
  }
}

template <class Real>
void rotate_pairs(const Halves<Real>& halves, const Lifting& filter, double sign) {
  using Some = Pack<Real>;
  const auto cosine = static_cast<Real>(filter.scales[0]);
  const auto sine = static_cast<Real>(sign * filter.scales[1]);
  const size_t count = halves.rows[1] * halves.pitch;
  Real* evens = halves.values[0];
  Real* odds = halves.values[1];
  // A last even row has no partner, and stays as it is.
  const auto beyond = Some::at(evens + count);
  for (size_t k = 0; k < count; k += Some::kCount) {
    const auto even = Some::at(evens + k);
    const auto odd = Some::at(odds + k);
    Some::put(evens + k, cosine * even + sine * odd);
    Some::put(odds + k, cosine * odd - sine * even);
  }
  Some::put(evens + count, beyond);
}

double scale_of(const Lifting& filter, size_t parity) {
  return filter.steps > 0 ? filter.scales[parity] : 1;
}

// Leaves the halves in the room, without their scales.
template <class Real>
void analyse(const Strip& strip, const Halves<Real>& halves, const Lifting& filter, Lines whole) {
  move_lines<true, Real>(strip, whole, halves.whole(), 1);
  if (filter.steps == 0) rotate_pairs(halves, filter, 1);
  for (uint32_t step = 0; step < filter.steps; ++step) lift(halves, filter, step, 1);
}

// log₂ x to within 0.001, for x ≥ 1.
LDGMRD_INLINE Lanes rough_log2(const Lanes& x) {
  return by_part([&](uint32_t p) {
    const Ints bits = Ints(x.part[p]) - 0x3F800000;
    const Floats part = __builtin_convertvector(bits & 0x7FFFFF, Floats) * 0x1p-23F;
    return __builtin_convertvector(bits, Floats) * 0x1p-23F +
           part * (1.F - part) * (0.4228F - 0.1560F * part);
  });
}

// Each value counts by its own size and the mean of five around it, much as the coder sees it. The
// sizes are below 2⁶⁰, and can be read for two rows and a vector on either side.
double bits_of_sizes(float* sizes, size_t count, size_t width) {
  const size_t beside = width > 2 ? 1 : 2 * width;
  for (size_t k = 1; k <= (beside > width ? beside : width); ++k) {
    *(sizes - k) = *(sizes - k + width);
    sizes[count + k - 1] = sizes[count + k - 1 - width];
  }
  const auto bits_at = [&](size_t first) __attribute__((always_inline)) {
    const auto at = [](const float* from) __attribute__((always_inline)) {
      return by_part([&](uint32_t p) { return read<Floats>(from + p * kWidth); });
    };
    const float* own = sizes + first;
    const Lanes near =
        at(own) + (at(own - beside) + at(own + beside)) + (at(own - width) + at(own + width));
    return rough_log2(near * near * (1.F / 75) + at(own) * at(own) * (1.F / 3) + 1.F);
  };
  Lanes bits = 0.F;
  const size_t whole = count / kLanes * kLanes;
  for (size_t first = 0; first < whole; first += kLanes) bits = bits + bits_at(first);
  double total = sum(bits);
  FloatRow rest;
  bits_at(whole).store(rest);
  for (size_t k = whole; k < count; ++k) total += rest.lane[k - whole];
  return total / 2;
}

template <class Real>
double bits_of_rows(const Real* values, size_t rows, const Halves<Real>& halves, double scale) {
  using Some = Pack<Real>;
  using Few = Pack<float, 4 * Some::kCount>;
  using FewInts = typename Pack<int32_t, 4 * Some::kCount>::Type;
  const size_t width = halves.lines;
  float* sizes = halves.spare + (width / kLanes + 1) * kLanes;
  const bool dense = width == halves.pitch;
  for (size_t row = 0; row < (dense ? 1 : rows); ++row) {
    for (size_t k = 0; k < (dense ? rows * width : width); k += Some::kCount) {
      const auto scaled = Some::at(values + row * halves.pitch + k) * static_cast<Real>(scale);
      const auto size = FewInts(__builtin_convertvector(scaled, typename Few::Type)) & INT32_MAX;
      Few::put(sizes + row * width + k, typename Few::Type(size));
    }
  }
  return bits_of_sizes(sizes, rows * width, width);
}

// Calls use(the halves in the room, a 1 of their type).
template <class Use>
auto with_halves(const Strip& strip, void* room, const Use& use) {
  return strip.wide ? use(Halves<double>(strip, room), 1.0) : use(Halves<float>(strip, room), 1.F);
}

}  // namespace

void split_strip(const Strip& strip, const Lifting& filter, Lines whole, Lines low, Lines high,
                 void* room) {
  with_halves(strip, room, [&](const auto& halves, auto one) {
    analyse(strip, halves, filter, whole);
    for (size_t parity = 0; parity < 2; ++parity) {
      move_lines<false>(strip, parity == 0 ? low : high, halves.half(parity),
                        static_cast<decltype(one)>(scale_of(filter, parity)));
    }
  });
}

void join_strip(const Strip& strip, const Lifting& filter, Lines whole, Lines low, Lines high,
                void* room) {
  with_halves(strip, room, [&](const auto& halves, auto one) {
    for (size_t parity = 0; parity < 2; ++parity) {
      move_lines<true>(strip, parity == 0 ? low : high, halves.half(parity),
                       static_cast<decltype(one)>(1 / scale_of(filter, parity)));
    }
    for (uint32_t step = filter.steps; step-- > 0;) lift(halves, filter, step, -1);
    if (filter.steps == 0) rotate_pairs(halves, filter, -1);
    move_lines<false>(strip, whole, halves.whole(), one);
  });
}

double strip_bits(const Strip& strip, const Lifting* filter, Lines whole, double scale,
                  void* room) {
  return with_halves(strip, room, [&](const auto& halves, auto one) {
    if (filter == nullptr) {
      auto rows = halves.half(0);
      rows.count = strip.length;
      move_lines<true>(strip, whole, rows, one);
      return bits_of_rows(rows.even, rows.count, halves, scale);
    }
    analyse(strip, halves, *filter, whole);
    double bits = 0;
    for (size_t parity = 0; parity < 2; ++parity) {
      bits += bits_of_rows(halves.values[parity], halves.rows[parity], halves,
                           scale * scale_of(*filter, parity));
    }
    return bits;
  });
}

}  // namespace ldgmrd::LDGMRD_LEVEL
