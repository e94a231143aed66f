#include "ldgmrd/sources/fields/band_passes.h"

#include <array>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/fields/band_walk.h"
#include "ldgmrd/sources/fields/point_chooser.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int64_t kLargestIndex = int64_t{1} << 56;
constexpr uint32_t kAllOdds = 1 << kOddsBits;

// By the odds of the sign that it is.
const float* nats_of_signs() {
  static const auto nats = [] {
    std::array<float, kAllOdds> made{};
    for (uint32_t odds = 1; odds < kAllOdds; ++odds) {
      made[odds] = static_cast<float>(portable::log(1.0 * kAllOdds / odds));
    }
    return made;
  }();
  return nats.data();
}

// The slots of a sign, without a branch. Those of a plus come first.
struct SignSlots {
  uint32_t first;
  uint32_t count;

  SignSlots(uint32_t odds, uint32_t minus) {
    const uint32_t plus = odds << (kSlotBits - kOddsBits);
    first = plus & (0 - minus);
    count = plus + ((kSlots - 2 * plus) & (0 - minus));
  }
};

void take_labels(const uint8_t*& labels, ContextRun& run) {
  if (run.label_count == 1) return;
  std::copy_n(labels, run.count, run.labels);
  labels += run.count;
}

struct PilotSide {
  static constexpr bool kChooses = true;

  PointChooser* chooser;
  float* gaps;
  const float* sign_nats = nats_of_signs();
  double nats = 0;
  uint64_t plain_bits = 0;

  void start(ContextModel& model, const AdaptiveTable* tables) {
    const bool draws = model.run().label_count > 1;
    chooser->choose(model, tables, draws);
    if (draws) gaps = std::copy_n(chooser->gaps(), model.run().count, gaps);
  }
  uint32_t symbol(size_t k, AdaptiveTable& table, uint32_t shift) {
    const uint32_t symbol = chooser->symbol(k, shift);
    nats += table.nats()[symbol];
    table.count(symbol);
    return symbol;
  }
  int64_t rest(uint32_t k, uint32_t symbol, uint32_t shift) {
    const int64_t index = chooser->index(k);
    plain_bits += shift + (symbol == kEscape ? number_bits((index >> shift) - kEscape) : 0);
    return index;
  }
  uint32_t sign(uint32_t k, uint32_t odds) {
    const uint32_t minus = chooser->minus(k);
    nats += sign_nats[SignSlots(odds, minus).count >> (kSlotBits - kOddsBits)];
    return minus;
  }
};

struct WritingSide {
  static constexpr bool kChooses = true;

  PointChooser* chooser;
  const uint8_t* labels;
  Writer* writer;

  void start(ContextModel& model, const AdaptiveTable* tables) {
    take_labels(labels, model.run());
    chooser->choose(model, tables, false);
  }
  uint32_t symbol(size_t k, AdaptiveTable& table, uint32_t shift) const {
    const uint32_t symbol = chooser->symbol(k, shift);
    table.write(*writer, symbol);
    return symbol;
  }
  int64_t rest(uint32_t k, uint32_t symbol, uint32_t shift) const {
    const int64_t index = chooser->index(k);
    if (symbol == kEscape) writer->number((index >> shift) - kEscape);
    writer->bits(index, shift);
    return index;
  }
  uint32_t sign(uint32_t k, uint32_t odds) const {
    const uint32_t minus = chooser->minus(k);
    const SignSlots slots(odds, minus);
    writer->symbol(slots.first, slots.count);
    return minus;
  }
};

struct ReadingSide {
  static constexpr bool kChooses = false;

  const uint8_t* labels;
  Reader reader;

  void start(ContextModel& model, const AdaptiveTable* /*tables*/) {
    take_labels(labels, model.run());
  }
  uint32_t symbol(size_t /*k*/, AdaptiveTable& table, uint32_t /*shift*/) {
    return table.read(reader);
  }
  int64_t rest(uint32_t /*k*/, uint32_t symbol, uint32_t shift) {
    int64_t index = symbol;
    if (symbol == kEscape) {
      Reader moved = reader;  // so that `reader` has no address
      index += static_cast<int64_t>(moved.number(kLargestIndex >> shift));
      reader = moved;
    }
    return index << shift | static_cast<int64_t>(reader.bits(shift));
  }
  uint32_t sign(uint32_t /*k*/, uint32_t odds) {
    const uint32_t minus = reader.slot() >> (kSlotBits - kOddsBits) >= odds ? 1 : 0;
    const SignSlots slots(odds, minus);
    reader.symbol(slots.first, slots.count);
    return minus;
  }
};

}  // namespace

size_t BandCode::coded() const {
  size_t count = 0;
  for (const Band& band : bands) count += band.level > 0 ? volume(band.shape) : 0;
  return count;
}

Forecast pilot_bands(const BandCode& code, const Wanted& wanted, float* gaps, Reals points,
                     const Progress& progress) {
  PointChooser chooser(wanted);
  PilotSide side{&chooser, gaps};
  walk_bands(code, side, points, progress);
  return {side.nats / kLn2 + static_cast<double>(side.plain_bits), chooser.error()};
}

void write_bands(const BandCode& code, const Wanted& wanted, const uint8_t* labels, Writer& writer,
                 Reals points, const Progress& progress) {
  writer.expect_symbols(2 * code.coded());
  PointChooser chooser(wanted);
  WritingSide side{&chooser, labels, &writer};
  walk_bands(code, side, points, progress);
}

void read_bands(const BandCode& code, const uint8_t* labels, Reader& reader, Reals points,
                const Progress& progress) {
  ReadingSide side{labels, reader};
  walk_bands(code, side, points, progress);
  reader = side.reader;
}

}  // namespace ldgmrd::sources::fields
