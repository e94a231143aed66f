// A strip in its room: the even and the odd values of its lines, a row for each place along them.
// For wavelet.kernel.cpp only.
#pragma once

#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/fields/wavelet_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {

template <class Real, size_t kBytes = sizeof(Floats)>
struct Pack {
  typedef Real Type __attribute__((vector_size(kBytes)));  // NOLINT(modernize-use-using): for GCC
  static constexpr size_t kCount = kBytes / sizeof(Real);

  static LDGMRD_INLINE Type at(const Real* from) { return read<Type>(from); }
  static LDGMRD_INLINE void put(Real* to, Type value) { __builtin_memcpy(to, &value, kBytes); }
};

// The last vector overlaps the one before it.
template <class Real, size_t kBytes = sizeof(Floats)>
LDGMRD_INLINE void copy_scaled(const Real* from, size_t count, Real* to, Real factor) {
  using Some = Pack<Real, kBytes>;
  if (count >= Some::kCount) {
    const size_t last = count - Some::kCount;
    for (size_t k = 0; k < last; k += Some::kCount) Some::put(to + k, Some::at(from + k) * factor);
    Some::put(to + last, Some::at(from + last) * factor);
  } else if constexpr (Some::kCount > 2) {
    copy_scaled<Real, kBytes / 2>(from, count, to, factor);
  } else {
    *to = *from * factor;
  }
}

LDGMRD_INLINE void transpose_square(Pack<double, 16>::Type (&rows)[2]) {
  const auto first = __builtin_shufflevector(rows[0], rows[1], 0, 2);
  rows[1] = __builtin_shufflevector(rows[0], rows[1], 1, 3);
  rows[0] = first;
}

LDGMRD_INLINE void transpose_square(Pack<float, 16>::Type (&rows)[4]) {
  for (int round = 0; round < 2; ++round) {
    const Pack<float, 16>::Type was[] = {rows[0], rows[1], rows[2], rows[3]};
    for (size_t k = 0; k < 2; ++k) {
      rows[2 * k] = __builtin_shufflevector(was[k], was[k + 2], 0, 4, 1, 5);
      rows[2 * k + 1] = __builtin_shufflevector(was[k], was[k + 2], 2, 6, 3, 7);
    }
  }
}

// Value k of each line is in row k / 2 of `even` or of `odd`.
template <class Real>
struct RoomRows {
  Real* even;
  Real* odd;
  size_t pitch;
  size_t count;

  LDGMRD_INLINE Real* row(size_t k) const { return (k % 2 == 0 ? even : odd) + k / 2 * pitch; }
};

// Moves lines whose values are next to each other, in squares. The last ones overlap those before.
template <bool kIntoRoom, class Real>
void turn_lines(size_t lines, Real* box, size_t line_step, RoomRows<Real> room, Real factor) {
  using Side = Pack<Real, 16>;
  constexpr size_t kSide = Side::kCount;
  for (size_t done = 0; done < lines; done += kSide) {
    const size_t first = done + kSide < lines ? done : lines - kSide;
    Real* outside = box + first * line_step;
    const auto square = [&](size_t k, Real* own, Real* other) __attribute__((always_inline)) {
      const auto inside = [&](size_t j) { return (j % 2 == 0 ? own : other) + j / 2 * room.pitch; };
      typename Side::Type rows[kSide];
      for (size_t j = 0; j < kSide; ++j) {
        rows[j] = Side::at(kIntoRoom ? outside + j * line_step + k : inside(j)) * factor;
      }
      transpose_square(rows);
      for (size_t j = 0; j < kSide; ++j) {
        Side::put(kIntoRoom ? inside(j) : outside + j * line_step + k, rows[j]);
      }
    };
    const size_t last = room.count - kSide;
    for (size_t k = 0, at = first; k < last; k += kSide, at += kSide / 2 * room.pitch) {
      square(k, room.even + at, room.odd + at);
    }
    square(last, room.row(last) + first, room.row(last + 1) + first);
  }
}

template <bool kIntoRoom, class Real>
void move_lines(const Strip& strip, Lines box, RoomRows<Real> room, Real factor) {
  auto* first = static_cast<Real*>(box.first);
  const size_t side = Pack<Real, 16>::kCount;
  if (strip.step == 1 && strip.groups >= side && room.count >= side) {
    return turn_lines<kIntoRoom>(strip.groups, first, box.group_step, room, factor);
  }
  const auto move = [&](Real* outside, Real* inside, size_t count) __attribute__((always_inline)) {
    copy_scaled(kIntoRoom ? outside : inside, count, kIntoRoom ? inside : outside, factor);
  };
  const auto move_groups = [&](size_t span, size_t step) __attribute__((always_inline)) {
    for (size_t group = 0; group < strip.groups; ++group, first += box.group_step) {
      size_t k = 0;
      for (size_t at = group * span; k + 2 <= room.count; k += 2, at += room.pitch) {
        move(first + k * step, room.even + at, span);
        move(first + (k + 1) * step, room.odd + at, span);
      }
      if (k < room.count) move(first + k * step, room.row(k) + group * span, span);
    }
  };
  if (strip.step > 1) return move_groups(strip.span, strip.step);
  if (strip.groups == 1 && room.odd == room.even + 1) return move(first, room.even, room.count);
  move_groups(1, 1);
}

template <class Real>
struct Halves {
  // Loops may touch this many past the end of a half.
  static constexpr size_t kOverrun = 256 / sizeof(Real);

  size_t lines;
  size_t pitch;  // Rows of more than a few lines are whole vectors of AVX2.
  Real* values[2];
  size_t rows[2];
  float* spare;  // what is left of the room

  Halves(const Strip& strip, void* room) : lines(strip.groups * strip.span) {
    const auto rounded = [](size_t count, size_t unit) { return (count + unit - 1) / unit * unit; };
    pitch = lines < 5 ? lines : rounded(lines, 8);
    const size_t margin = rounded(kMostTaps * pitch, kLanes);
    auto* free = static_cast<Real*>(room);
    for (size_t parity = 0; parity < 2; ++parity) {
      values[parity] = free + margin;
      rows[parity] = (strip.length + 1 - parity) / 2;
      free += rounded(rows[parity] * pitch, kLanes) + 2 * margin + kOverrun;
    }
    spare = reinterpret_cast<float*>(free);
  }

  RoomRows<Real> whole() const { return {values[0], values[1], pitch, rows[0] + rows[1]}; }
  RoomRows<Real> half(size_t parity) const {
    return {values[parity], values[parity] + pitch, 2 * pitch, rows[parity]};
  }

  // Unless they wrap, lines are mirrored in their first and last values. Each row comes from one
  // that is filled already, however short they are.
  void extend(size_t parity, size_t margin, bool wraps) const {
    const auto last = static_cast<ptrdiff_t>(rows[0] + rows[1] - 1 - parity);
    const auto step = static_cast<ptrdiff_t>(pitch);
    const auto fill = [&](ptrdiff_t row, ptrdiff_t from) __attribute__((always_inline)) {
      copy_scaled<Real>(values[parity] + from * step, pitch, values[parity] + row * step, 1);
    };
    for (ptrdiff_t k = 1; k <= static_cast<ptrdiff_t>(margin); ++k) {
      const ptrdiff_t end = static_cast<ptrdiff_t>(rows[parity]) - 1 + k;
      if (wraps) {
        fill(end, k - 1);
        fill(-k, end + 1 - 2 * k);
        continue;
      }
      if (parity == 1) fill(-k, k - 1);
      fill(end, last - end);
      if (parity == 0) fill(-k, k);
    }
  }
};

}  // namespace ldgmrd::LDGMRD_LEVEL
