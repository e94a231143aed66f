// The one walk over a field's coefficients, which the reader, the writer and the pilot share.
#pragma once

#include <cmath>
#include <cstring>

#include "ldgmrd/sources/fields/band_passes.h"
#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/scale_classes.h"

namespace ldgmrd::sources::fields {

constexpr uint32_t kOddsBits = 8;

// Calls visit(k) for each bit that is set, from the lowest.
template <class Visit>
void for_each_place(uint64_t places, const Visit& visit) {
  for (; places != 0; places &= places - 1) visit(static_cast<uint32_t>(__builtin_ctzll(places)));
}

// A float holds all multiples but the largest, and those only doubles need.
inline void store_points(const ContextRun& run, const int64_t* multiples, Reals to, size_t stride) {
  if (!to.wide && stride == 1) return void(std::memcpy(to.data, run.points, to.bytes(run.count)));
  to.visit([&](auto* out) {
    for (uint32_t k = 0; k < run.count; ++k, out += stride) {
      *out = run.points[k];
      if constexpr (sizeof *out == sizeof(double)) {
        if (run.sizes.own[k] >= 0x1p22F)
          *out = std::copysign(static_cast<double>(multiples[k]), *out);
      }
    }
  });
}

// A side has:
//   start(model, tables)     before each run, to give it its labels, and an encoder's sizes
//   symbol(k, table, shift)  the symbol of place k
//   rest(k, symbol, shift)   its index, if the symbol does not say all
//   sign(k, odds)            1 for a minus
// One that writes takes the symbols of the even places first, as one that reads must.
template <class Side>
void walk_bands(const BandCode& code, Side& outer_side, Reals points, const Progress& progress) {
  constexpr size_t kRunsBetweenPolls = 1024;
  constexpr uint64_t kEvenPlaces = 0x5555555555555555;
  Side side = outer_side;  // Its state stays in registers.
  ContextModel model(code.bands, code.labels);
  std::vector<AdaptiveTable> held_tables = first_tables(code.labels, Side::kChooses);
  AdaptiveTable* tables = held_tables.data();
  const auto classify = LDGMRD_KERNEL(classify_run);
  const auto weigh = LDGMRD_KERNEL(weigh_signs);
  const auto finish = LDGMRD_KERNEL(finish_run);
  ContextRun& run = model.run();
  float sizes_of[AdaptiveTable::kSymbols][2];
  for (uint32_t k = 0; k < 2 * AdaptiveTable::kSymbols; ++k) {
    sizes_of[k / 2][k % 2] = static_cast<float>(multiple_of(k / 2, code.labels, k % 2));
  }
  uint32_t symbols[kLongestRun];
  int64_t multiples[kLongestRun];
  for (size_t runs = 1; model.advance(); ++runs) {
    if (runs % kRunsBetweenPolls == 0) progress.poll();
    side.start(model, tables);
    const uint32_t count = run.count;
    float* sizes = run.sizes.own;
    uint64_t shifted = 0;
    for (uint32_t parity = 0; parity < 2; ++parity) {
      if (parity == 0 || !Side::kChooses) shifted = classify(run, Side::kChooses || parity == 1);
      uint64_t unfinished = shifted & kEvenPlaces << parity;
      for (size_t k = parity; k < count; k += 2) {
        const uint32_t symbol = symbols[k] = side.symbol(k, tables[run.tables[k]], run.shifts[k]);
        if (!Side::kChooses) sizes[k] = sizes_of[symbol][run.labels[k]];
        if (__builtin_expect(symbol == kEscape, 0)) unfinished |= uint64_t{1} << k;
      }
      for_each_place(unfinished, [&](uint32_t k) {
        multiples[k] =
            multiple_of(side.rest(k, symbols[k], run.shifts[k]), code.labels, run.labels[k]);
        if (!Side::kChooses) sizes[k] = static_cast<float>(multiples[k]);
      });
    }

    // `history` has the last two signs, as the shift that picks their odds. That of a 0 is no
    // matter.
    const float* signs = run.signs.own;
    uint32_t history = (std::signbit(signs[-1]) ? 16 : 0) + (std::signbit(signs[-2]) ? 8 : 0);
    const uint64_t signed_ones = weigh(run);
    const uint64_t after_zero = ~(signed_ones << 1 | 1);
    for_each_place(signed_ones, [&](uint32_t k) {
      const uint32_t odds = run.odds[k] >> (history >> (after_zero >> k & 1) & 24) & 0xFF;
      const uint32_t minus = side.sign(k, odds);
      history = (history >> 1 & 8) | minus << 4;
      run.odds[k] = odds | minus << 31;
    });
    finish(run, points.data != nullptr);
    if (points.data != nullptr) store_points(run, multiples, points + model.place(), model.step());
  }
  outer_side = side;
}

}  // namespace ldgmrd::sources::fields
