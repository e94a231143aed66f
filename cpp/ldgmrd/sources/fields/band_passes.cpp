#include "ldgmrd/sources/fields/band_passes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/scale_classes.h"
#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr uint32_t kEscape = AdaptiveTable::kSymbols - 1;
constexpr int64_t kLargestIndex = int64_t{1} << 56;
constexpr int kEvenOdds = 40;  // the class of a sign of which nothing is known
constexpr auto kNatsOfABit = static_cast<float>(kLn2);
constexpr size_t kRunsBetweenPolls = 1024;

// The odds of a minus grow by an eighth from each class to the next.
struct SignOdds {
  std::array<uint32_t, 2 * kEvenOdds + 1> plus_slots{};
  std::array<float, 2 * kEvenOdds + 1> minus{};
  std::array<std::array<float, 2>, 2 * kEvenOdds + 1> nats{};

  SignOdds() {
    double odds = 1;
    for (int k = 0; k <= kEvenOdds; ++k, odds *= 1.125) {
      plus_slots[kEvenOdds + k] = static_cast<uint32_t>(kSlots / (1 + odds));
      plus_slots[kEvenOdds - k] = kSlots - plus_slots[kEvenOdds + k];
    }
    for (size_t k = 0; k < minus.size(); ++k) {
      minus[k] = static_cast<float>(kSlots - plus_slots[k]) / kSlots;
      nats[k] = {static_cast<float>(-portable::log(1.0 - minus[k])),
                 static_cast<float>(-portable::log(minus[k]))};
    }
  }
};
const SignOdds& sign_odds() {
  static const SignOdds odds;
  return odds;
}

float with_sign(float size, uint32_t minus) {
  uint32_t bits = 0;
  std::memcpy(&bits, &size, sizeof bits);
  bits |= minus << 31;
  std::memcpy(&size, &bits, sizeof bits);
  return size;
}

// A coefficient's point within a codebook, without its sign.
struct Point {
  int64_t multiple;
  float move;
};

// A side gives size(k, the codebooks of its class, shift), and sign(k, the class of its odds),
// which is 1 for a minus. Before each run it gets start(first place, step, count).
template <class Side>
void walk_bands(const BandCode& code, Side& outer_side, double* points, const Progress& progress) {
  Side side = outer_side;  // Its state stays in registers.
  ContextModel model(code.bands);
  ScaleClasses classes(code.labels, Side::kChooses);
  Codebook* codebooks = classes.codebooks();
  const SignOdds& odds = sign_odds();
  ContextRun& run = model.run();
  const float recent_rate = TUNEF(fast, 0.0833);
  const float floor = TUNEF(sfloor, 0.5), cap = TUNEF(scap, 3);
  for (size_t runs = 1; model.advance(); ++runs) {
    if (runs % kRunsBetweenPolls == 0) progress.poll();
    const uint32_t count = run.count;
    side.start(model.place(), model.step(), count);
    float* sizes = model.sizes();
    float weights[kOwnSizeFeatures];
    std::memcpy(weights, model.weights().size, sizeof weights);
    float last = sizes[-1];
    float before = sizes[-2];
    float recent = model.recent();
    double magnitudes[kLongestRun];
    uint8_t signed_ones[kLongestRun];
    uint32_t signs_due = 0;
    for (uint32_t k = 0; k < count; ++k) {
      run.recent[k] = recent;
      const float mean =
          run.means[k] + before * weights[1] + recent * weights[2] + last * weights[0];
      run.means[k] = mean;
      const ScaleClasses::Class found = classes.of(mean);
      const Point point = side.size(k, codebooks + found.first, found.shift);
      recent += (last - recent) * recent_rate;
      before = last;
      sizes[k] = last = static_cast<float>(point.multiple);
      magnitudes[k] = static_cast<double>(point.multiple) + point.move;
      signed_ones[signs_due] = static_cast<uint8_t>(k);
      signs_due += point.multiple != 0 ? 1 : 0;
    }
    model.recent() = recent;

    float* signs = model.signs();
    std::fill_n(signs, count, 0.F);
    std::fill_n(run.sign_misses, kLongestRun, 0.F);
    const float last_weight = static_cast<float>(model.weights().sign[0]) * kSignWeightUnit;
    const float before_weight = static_cast<float>(model.weights().sign[1]) * kSignWeightUnit;
    for (uint32_t due = 0; due < signs_due; ++due) {
      const ptrdiff_t k = signed_ones[due];
      const float size = std::min(sizes[k] / (run.means[k] + floor), cap);
      const float leaning =
          run.leanings[k] + signs[k - 2] * before_weight + signs[k - 1] * last_weight;
      const auto odds_class = static_cast<uint32_t>(std::min(
          std::max(kEvenOdds + 0.5F - leaning * size, 0.F), static_cast<float>(2 * kEvenOdds)));
      const uint32_t minus = side.sign(static_cast<uint32_t>(k), odds_class);
      signs[k] = with_sign(size, minus);
      run.sign_misses[k] = (odds.minus[odds_class] - static_cast<float>(minus)) * size;
    }
    if (points == nullptr) continue;
    double* out = points + model.place();
    const size_t stride = model.step();
    const double step = code.step;
    for (uint32_t k = 0; k < count; ++k) {
      out[k * stride] = std::copysign(magnitudes[k] * step, signs[k]);
    }
  }
  outer_side = side;
}

Point point_of(const Codebook& book, int64_t index, uint32_t labels, uint32_t label) {
  return {multiple_of(index, labels, label), book.moves[std::min<int64_t>(index, kMovedIndices)]};
}

uint32_t symbol_of(int64_t index, uint32_t shift) {
  return static_cast<uint32_t>(std::min<int64_t>(index >> shift, kEscape));
}

// What the writer and the pilot share.
template <uint32_t kLabels>
struct Chooser {
  static constexpr bool kChooses = true;

  struct Best {
    int64_t index;
    float nats;   // of its symbol
    float error;  // (error / noise)² / 2
    float cost;
  };

  const double* coefficients;
  double per_step;
  float stiffness;
  const double* first = nullptr;
  size_t stride = 0;
  float sign_cost = TUNEF(signcost, 0.69);

  Chooser(const BandCode& code, const double* all, double noise)
      : coefficients(all),
        per_step(1 / code.step),
        stiffness(static_cast<float>(code.step / noise * code.step / noise / 2)) {}

  void start(size_t place, size_t step) {
    first = coefficients + place;
    stride = step;
  }
  double size_at(uint32_t k) const { return std::abs(first[k * stride]) * per_step; }
  uint32_t minus_at(uint32_t k) const { return std::signbit(first[k * stride]) ? 1 : 0; }

  // Of the nearest point or so, and the one below it.
  Best best(double size, const Codebook& book, uint32_t shift, uint32_t label) const {
    const int64_t upper =
        std::max<int64_t>(static_cast<int64_t>((size + label) / kLabels + 0.6), 1);
    float nats[2];
    float errors[2];
    for (int k = 0; k < 2; ++k) {
      const Point point = point_of(book, upper - k, kLabels, label);
      const float miss =
          static_cast<float>(size - static_cast<double>(point.multiple)) - point.move;
      nats[k] = book.table.nats(symbol_of(upper - k, shift));
      errors[k] = stiffness * miss * miss;
    }
    const float costs[2] = {nats[0] + errors[0] + sign_cost,
                            nats[1] + errors[1] + sign_cost * static_cast<float>(upper > 1)};
    const int lower = costs[1] <= costs[0] ? 1 : 0;
    return {upper - lower, nats[lower], errors[lower], std::min(costs[0], costs[1])};
  }
};

// The levels of cost above which an ideal plane takes the cheaper label, each as likely.
const std::array<float, 256>& logistic_levels() {
  static const std::array<float, 256> levels = [] {
    std::array<float, 256> made{};
    for (size_t k = 0; k < made.size(); ++k) {
      const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(made.size());
      made[k] = static_cast<float>(portable::log(share / (1 - share)));
    }
    return made;
  }();
  return levels;
}

template <uint32_t kLabels>
struct PilotSide : Chooser<kLabels> {
  using Chooser<kLabels>::Chooser;

  float* gaps = nullptr;
  const float* levels = logistic_levels().data();
  const SignOdds* odds = &sign_odds();
  const Choices* choices = &Choices::table();
  uint32_t chance = 1;
  double nats = 0;
  double errors = 0;
  double entropy = 0;
  uint64_t plain_bits = 0;

  void start(size_t place, size_t step, uint32_t) { Chooser<kLabels>::start(place, step); }

  Point size(uint32_t k, Codebook* books, uint32_t shift) {
    const double size = this->size_at(k);
    typename Chooser<kLabels>::Best bests[kLabels];
    for (uint32_t label = 0; label < kLabels; ++label) {
      bests[label] = this->best(size, books[label], shift, label);
    }
    uint32_t label = 0;
    if constexpr (kLabels > 1) {
      const float gap = bests[1].cost - bests[0].cost;
      if (gaps != nullptr) *gaps++ = gap;
      entropy += (*choices)(gap).entropy(gap);
      chance = chance * 1664525 + 1013904223;
      label = levels[chance >> 24] > gap ? 1 : 0;
    }
    const auto& taken = bests[label];
    const uint32_t symbol = symbol_of(taken.index, shift);
    nats += taken.nats;
    errors += taken.error;
    plain_bits += shift;
    if (symbol == kEscape) plain_bits += number_bits((taken.index >> shift) - kEscape);
    books[label].table.count(symbol);
    return point_of(books[label], taken.index, kLabels, label);
  }

  uint32_t sign(uint32_t k, uint32_t odds_class) {
    const uint32_t minus = this->minus_at(k);
    nats += odds->nats[odds_class][minus];
    return minus;
  }
};

template <uint32_t kLabels>
struct WritingSide : Chooser<kLabels> {
  using Chooser<kLabels>::Chooser;

  const uint8_t* labels = nullptr;
  Writer* writer = nullptr;
  const SignOdds* odds = &sign_odds();

  void start(size_t place, size_t step, uint32_t) { Chooser<kLabels>::start(place, step); }

  Point size(uint32_t k, Codebook* books, uint32_t shift) {
    const uint32_t label = kLabels > 1 ? *labels++ : 0;
    const int64_t index = this->best(this->size_at(k), books[label], shift, label).index;
    const uint32_t symbol = symbol_of(index, shift);
    books[label].table.write(*writer, symbol);
    if (symbol == kEscape) writer->number((index >> shift) - kEscape);
    if (shift > 0) writer->bits(index, shift);
    return point_of(books[label], index, kLabels, label);
  }

  uint32_t sign(uint32_t k, uint32_t odds_class) {
    const uint32_t minus = this->minus_at(k);
    const uint32_t plus = odds->plus_slots[odds_class];
    writer->symbol(minus * plus, plus + minus * (kSlots - 2 * plus));
    return minus;
  }
};

template <uint32_t kLabels>
struct ReadingSide {
  static constexpr bool kChooses = false;

  const uint8_t* labels;
  Reader reader;
  const SignOdds* odds = &sign_odds();

  void start(size_t, size_t, uint32_t) {}

  Point size(uint32_t, Codebook* books, uint32_t shift) {
    const uint32_t label = kLabels > 1 ? *labels++ : 0;
    int64_t index = books[label].table.read(reader);
    if (index == kEscape) {
      Reader moved = reader;  // so that `reader` has no address
      index += static_cast<int64_t>(moved.number(kLargestIndex >> shift));
      reader = moved;
    }
    if (shift > 0) index = index << shift | static_cast<int64_t>(reader.bits(shift));
    return point_of(books[label], index, kLabels, label);
  }

  uint32_t sign(uint32_t, uint32_t odds_class) {
    const uint32_t plus = odds->plus_slots[odds_class];
    const uint32_t minus = reader.slot() >= plus ? 1 : 0;
    reader.symbol(minus * plus, plus + minus * (kSlots - 2 * plus));
    return minus;
  }
};

// Calls use(the number of labels, as a type).
template <class Use>
void with_labels(const BandCode& code, const Use& use) {
  if (code.labels == 1) return use(std::integral_constant<uint32_t, 1>{});
  use(std::integral_constant<uint32_t, 2>{});
}

}  // namespace

size_t BandCode::coded() const {
  size_t count = 0;
  for (const Band& band : bands) count += band.level > 0 ? volume(band.shape) : 0;
  return count;
}

Pilot pilot_bands(const BandCode& code, const double* coefficients, double noise, float* gaps,
                  double* points, const Progress& progress) {
  Pilot pilot;
  with_labels(code, [&](auto labels) {
    PilotSide<labels> side(code, coefficients, noise);
    side.gaps = gaps;
    walk_bands(code, side, points, progress);
    pilot.forecast = {side.nats / kLn2 + static_cast<double>(side.plain_bits), 2 * side.errors};
    if (labels > 1) pilot.plane_bits = static_cast<double>(code.coded()) - side.entropy / kLn2;
  });
  return pilot;
}

void write_bands(const BandCode& code, const double* coefficients, double noise,
                 const uint8_t* labels, Writer& writer, double* points, const Progress& progress) {
  writer.expect_symbols(2 * code.coded());
  with_labels(code, [&](auto count) {
    WritingSide<count> side(code, coefficients, noise);
    side.labels = labels;
    side.writer = &writer;
    walk_bands(code, side, points, progress);
  });
}

void read_bands(const BandCode& code, const uint8_t* labels, Reader& reader, double* points,
                const Progress& progress) {
  with_labels(code, [&](auto count) {
    ReadingSide<count> side{labels, reader};
    walk_bands(code, side, points, progress);
    reader = side.reader;
  });
}

}  // namespace ldgmrd::sources::fields
