#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/fields/wavelet_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace {

using Doubles = double __attribute__((vector_size(4 * kWidth)));
constexpr size_t kDoubles = kWidth / 2;
constexpr size_t kLiftedAtOnce = 4;  // vectors
constexpr size_t kOverrun = 32;      // doubles, which loops may touch past the end of a half

// The even or the odd values of a strip, a row for each place along its lines.
struct Half {
  double* values;
  size_t rows;
};

struct Halves {
  size_t width;
  Half half[2];

  Halves(const Strip& strip, double* room) : width(strip.groups * strip.span) {
    const size_t margin = kMostTaps * width + kOverrun;
    half[0] = {room + margin, (strip.length + 1) / 2};
    half[1] = {half[0].values + half[0].rows * width + 2 * margin, strip.length / 2};
  }
};

void copy_lines(const Strip& strip, size_t rows, Lines from, size_t from_step, Lines to,
                size_t to_step, double factor) {
  for (size_t group = 0; group < strip.groups; ++group) {
    const double* __restrict in = from.first + group * from.group_step;
    double* __restrict out = to.first + group * to.group_step;
    if (strip.span >= kDoubles) {
      for (size_t row = 0; row < rows; ++row, in += from_step, out += to_step) {
        // The last vector overlaps the one before it.
        for (size_t done = 0; done < strip.span; done += kDoubles) {
          const size_t at = done + kDoubles < strip.span ? done : strip.span - kDoubles;
          const Doubles product = read<Doubles>(in + at) * factor;
          __builtin_memcpy(out + at, &product, sizeof product);
        }
      }
      continue;
    }
    for (size_t line = 0; line < strip.span; ++line) {
#pragma GCC unroll 4
      for (size_t row = 0; row < rows; ++row) {
        out[row * to_step + line] = in[row * from_step + line] * factor;
      }
    }
  }
}

// Lines are mirrored in their first and last values.
void mirror(const Halves& halves, size_t parity, size_t margin) {
  const Half& half = halves.half[parity];
  const auto last = static_cast<ptrdiff_t>(halves.half[0].rows + halves.half[1].rows - 1);
  const auto width = static_cast<ptrdiff_t>(halves.width);
  const auto fill = [&](ptrdiff_t row) {
    ptrdiff_t place = 2 * row + static_cast<ptrdiff_t>(parity);
    while (place < 0 || place > last) place = place < 0 ? -place : 2 * last - place;
    __builtin_memcpy(half.values + row * width, half.values + place / 2 * width,
                     halves.width * sizeof(double));
  };
  for (size_t k = 0; k < margin; ++k) {
    fill(-1 - static_cast<ptrdiff_t>(k));
    fill(static_cast<ptrdiff_t>(half.rows + k));
  }
}

void lift(const Halves& halves, const Lifting& filter, uint32_t step, double sign) {
  const size_t parity = step % 2;  // of the values that it reads
  mirror(halves, parity, filter.taps);
  const size_t width = halves.width;
  const Half target = halves.half[1 - parity];
  const double* before = halves.half[parity].values - parity * width;
  double weights[kMostTaps];
  for (uint32_t tap = 0; tap < filter.taps; ++tap) weights[tap] = sign * filter.weights[step][tap];
  const uint32_t taps = filter.taps;
  for (size_t at = 0; at < target.rows * width; at += kLiftedAtOnce * kDoubles) {
    Doubles sums[kLiftedAtOnce];
    for (size_t v = 0; v < kLiftedAtOnce; ++v) {
      sums[v] = read<Doubles>(target.values + at + v * kDoubles);
    }
    const double* left = before + at;
    const double* right = left + width;
    for (uint32_t tap = 0; tap < taps; ++tap, left -= width, right += width) {
      for (size_t v = 0; v < kLiftedAtOnce; ++v) {
        sums[v] += (read<Doubles>(left + v * kDoubles) + read<Doubles>(right + v * kDoubles)) *
                   weights[tap];
      }
    }
    for (size_t v = 0; v < kLiftedAtOnce; ++v) {
      __builtin_memcpy(target.values + at + v * kDoubles, &sums[v], sizeof(Doubles));
    }
  }
}

void rotate_pairs(const Halves& halves, double cosine, double sine) {
  double* __restrict even = halves.half[0].values;
  double* __restrict odd = halves.half[1].values;
  for (size_t k = 0; k < halves.half[1].rows * halves.width; ++k) {
    const double low = cosine * even[k] + sine * odd[k];
    odd[k] = cosine * odd[k] - sine * even[k];
    even[k] = low;
  }
}

double scale_of(const Lifting& filter, size_t parity) {
  return filter.steps > 0 ? filter.scales[parity] : 1;
}

// Leaves the halves in the room, without their scales.
Halves analyse(const Strip& strip, const Lifting& filter, Lines whole, double* room) {
  const Halves halves(strip, room);
  for (size_t parity = 0; parity < 2; ++parity) {
    copy_lines(strip, halves.half[parity].rows,
               {whole.first + parity * strip.step, whole.group_step}, 2 * strip.step,
               {halves.half[parity].values, strip.span}, halves.width, 1);
  }
  if (filter.steps == 0) rotate_pairs(halves, filter.scales[0], filter.scales[1]);
  for (uint32_t step = 0; step < filter.steps; ++step) lift(halves, filter, step, 1);
  return halves;
}

// Each value counts by its own size and the mean of nine around it, much as the coder sees it.
double bits_of_rows(const double* values, size_t rows, size_t width, double scale, float* room) {
  constexpr float kLargestSize = 0x1p60F;
  constexpr double kNatsToHalfBits = 0.7213475204444817;
  const size_t count = rows * width;
  const bool wide = width > 2;
  const size_t offsets[4] = {wide ? 1 : 2 * width, width, wide ? width - 1 : 3 * width,
                             wide ? width + 1 : 4 * width};
  const size_t margin = offsets[3];
  float* __restrict sizes = room + margin;
  for (size_t k = 0; k < count; ++k) sizes[k] = static_cast<float>(values[k] * scale);
  for (size_t k = 0; k < count; ++k) sizes[k] = __builtin_fabsf(sizes[k]);
  for (size_t k = 1; k <= margin; ++k) room[margin - k] = room[margin - k + width];
  for (size_t k = 0; k < margin + kLanes; ++k) sizes[count + k] = sizes[count + k - width];
  const auto at = [](const float* from) {
    return by_part([&](uint32_t p) { return read<Floats>(from + p * kWidth); });
  };
  Lanes nats = 0.F;
  double total = 0;
  for (size_t first = 0; first < count; first += kLanes) {
    const Lanes own = min(at(sizes + first), kLargestSize);
    Lanes near = own;
    for (const size_t offset : offsets) {
      near = near + (at(sizes + first - offset) + at(sizes + first + offset));
    }
    near = min(near * (1.F / 9), kLargestSize);
    const Lanes more = log((near * near + own * own) * (1.F / 3) + 1.F);
    if (first + kLanes <= count) {
      nats = nats + more;
      continue;
    }
    FloatRow last;
    more.store(last);
    for (size_t k = first; k < count; ++k) total += last.lane[k - first];
  }
  return (total + sum(nats)) * kNatsToHalfBits;
}

float* sizes_room(const Strip& strip, double* room) {
  const size_t lines = strip.groups * strip.span;
  return reinterpret_cast<float*>(room + (strip.length + 4 * kMostTaps) * lines + 4 * kOverrun);
}

}  // namespace

void split_strip(const Strip& strip, const Lifting& filter, Lines whole, Lines low, Lines high,
                 double* room) {
  const Halves halves = analyse(strip, filter, whole, room);
  for (size_t parity = 0; parity < 2; ++parity) {
    copy_lines(strip, halves.half[parity].rows, {halves.half[parity].values, strip.span},
               halves.width, parity == 0 ? low : high, strip.step, scale_of(filter, parity));
  }
}

void join_strip(const Strip& strip, const Lifting& filter, Lines whole, Lines low, Lines high,
                double* room) {
  const Halves halves(strip, room);
  for (size_t parity = 0; parity < 2; ++parity) {
    copy_lines(strip, halves.half[parity].rows, parity == 0 ? low : high, strip.step,
               {halves.half[parity].values, strip.span}, halves.width,
               1 / scale_of(filter, parity));
  }
  for (uint32_t step = filter.steps; step-- > 0;) lift(halves, filter, step, -1);
  if (filter.steps == 0) rotate_pairs(halves, filter.scales[0], -filter.scales[1]);
  for (size_t parity = 0; parity < 2; ++parity) {
    copy_lines(strip, halves.half[parity].rows, {halves.half[parity].values, strip.span},
               halves.width, {whole.first + parity * strip.step, whole.group_step}, 2 * strip.step,
               1);
  }
}

double strip_bits(const Strip& strip, const Lifting* filter, Lines whole, double scale,
                  double* room) {
  const size_t width = strip.groups * strip.span;
  if (filter == nullptr) {
    copy_lines(strip, strip.length, whole, strip.step, {room, strip.span}, width, 1);
    return bits_of_rows(room, strip.length, width, scale, sizes_room(strip, room));
  }
  const Halves halves = analyse(strip, *filter, whole, room);
  double bits = 0;
  for (size_t parity = 0; parity < 2; ++parity) {
    bits += bits_of_rows(halves.half[parity].values, halves.half[parity].rows, width,
                         scale * scale_of(*filter, parity), sizes_room(strip, room));
  }
  return bits;
}

}  // namespace ldgmrd::LDGMRD_LEVEL
