#include "ldgmrd/bp/lifted/fixed_rules.h"
#include "ldgmrd/bp/lifted/lifted_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {
namespace {

// The edges of kRowsAtOnce slots of a bundle.
struct LiftedEdges {
  int16_t* totals;
  const uint32_t* offsets;
  ShortRow* messages;
  bool distant;

  LDGMRD_INLINE LiftedEdges operator+(size_t edges) const {
    return {totals, offsets + edges, messages + edges, distant};
  }

  LDGMRD_INLINE Shorts cavity() const {
    if (distant) {
#pragma GCC unroll 8
      for (uint32_t r = 0; r < kRowsAtOnce; ++r) {
        __builtin_prefetch(totals + offsets[r + kLookahead / 2]);
      }
    }
#pragma GCC unroll 4
    for (uint32_t r = 0; r < kRowsAtOnce; r += 2) __builtin_prefetch(messages + r + kLookahead);
    return saturated_difference(load_rows(totals, offsets), Shorts(messages));
  }

  LDGMRD_INLINE void send(const Shorts& cavity, const Shorts& message) const {
    const Homes homes(offsets);
    message.store(messages);
    store_doubled(totals, homes, saturated_sum(cavity, message));
  }
};

struct alignas(DoubledRow) SlotRows {
  ShortRow row[kSlots];
};

// Of some edges of each slot, and perhaps its coupling: the product of their magnetizations, and
// the least of their sizes. Only a bounded rule keeps the latter.
struct SlotFactors {
  SlotRows product;
  SlotRows least;
};

// What an edge keeps between the two passes over its check.
struct LiftedInput {
  SlotRows cavity;
  SlotRows magnetization;
  SlotFactors before;
};
static_assert(sizeof(LiftedInput) == kScratchRows * sizeof(DoubledRow));

template <class Rule>
struct Factors {
  Shorts product;
  Shorts least;

  static LDGMRD_INLINE Factors load(const SlotFactors& from, uint32_t slot) {
    return {Shorts(from.product.row + slot), Rule::kBounded ? Shorts(from.least.row + slot) : 0};
  }
  LDGMRD_INLINE void store(SlotFactors& to, uint32_t slot) const {
    product.store(to.product.row + slot);
    if constexpr (Rule::kBounded) least.store(to.least.row + slot);
  }
  LDGMRD_INLINE Factors operator*(const Factors& other) const {
    return {product * other.product, min(least, other.least)};
  }
};

// From the factors of each piece of a row, finds those of all its other pieces. The pieces of a row
// are kSlots / pieces slots apart, so they meet in a butterfly.
template <class Rule>
LDGMRD_INLINE void join_pieces(uint32_t pieces, SlotFactors* own, SlotFactors& others) {
  static constexpr uint32_t kPartners[3][kSlots] = {{64, 80, 96, 112, 0, 16, 32, 48},
                                                    {32, 48, 0, 16, 96, 112, 64, 80},
                                                    {16, 0, 48, 32, 80, 64, 112, 96}};
  for (uint32_t level = 0; (1U << level) < pieces; ++level) {
    const SlotFactors& from = own[level % 2];
    for (uint32_t slot = 0; slot < kSlots; slot += kRowsAtOnce) {
      const uint32_t* at = kPartners[level] + slot;
      const Factors<Rule> partner{load_rows(from.product.row->lane, at),
                                  Rule::kBounded ? load_rows(from.least.row->lane, at) : 0};
      (level == 0 ? partner : Factors<Rule>::load(others, slot) * partner).store(others, slot);
      (Factors<Rule>::load(from, slot) * partner).store(own[1 - level % 2], slot);
    }
  }
}

template <class Rule>
void sweep_products(const LiftedRun& run, LiftedEdges edges) {
  const Rule rule(run);
  const size_t length = run.length;
  const uint32_t pieces = run.pieces;
  const ShortRow* couplings = run.couplings;
  auto* inputs = reinterpret_cast<LiftedInput*>(run.scratch);
  SlotFactors own[2];
  SlotFactors others;
  for (uint32_t slot = 0; slot < kSlots; slot += kRowsAtOnce) {
    Factors<Rule>{INT16_MAX, INT16_MAX}.store(others, slot);
  }

  for (uint32_t left = run.bundles; left > 0; --left) {
    for (uint32_t slot = 0; slot < kSlots; slot += kRowsAtOnce) {
      const Shorts coupling = rule.coupling(Shorts(couplings + slot));
      Factors<Rule> before{rule.factor(coupling), abs(coupling)};
      for (size_t k = 0; k < length; ++k) {
        before.store(inputs[k].before, slot);
        const Shorts cavity = (edges + (k * kSlots + slot)).cavity();
        cavity.store(inputs[k].cavity.row + slot);
        const Shorts m = rule.magnetization(cavity);
        m.store(inputs[k].magnetization.row + slot);
        before = before * Factors<Rule>{m, size_of(cavity)};
      }
      before.store(own[0], slot);
    }
    join_pieces<Rule>(pieces, own, others);
    for (uint32_t slot = 0; slot < kSlots; slot += kRowsAtOnce) {
      auto after = Factors<Rule>::load(others, slot);
      for (size_t k = length; k-- > 0;) {
        const Factors<Rule> rest = Factors<Rule>::load(inputs[k].before, slot) * after;
        const Shorts message = rule.message(rest.product, rest.least);
        const Shorts cavity(inputs[k].cavity.row + slot);
        (edges + (k * kSlots + slot)).send(cavity, message);
        after = after * Factors<Rule>{Shorts(inputs[k].magnetization.row + slot), size_of(cavity)};
      }
    }
    couplings += kSlots;
    edges = edges + length * kSlots;
  }
}

template <class Rule>
void sweep_relays(const LiftedRun& run, LiftedEdges edges) {
  const Rule rule(run);
  const ShortRow* couplings = run.couplings;
  for (uint32_t left = run.bundles; left > 0; --left) {
#pragma GCC unroll 1
    for (uint32_t slot = 0; slot < kSlots; slot += kRowsAtOnce) {
      const Shorts coupling = rule.coupling(Shorts(couplings + slot));
      const Shorts first = (edges + slot).cavity();
      const Shorts second = (edges + (kSlots + slot)).cavity();
      (edges + slot).send(first, rule.relay(coupling, second));
      (edges + (kSlots + slot)).send(second, rule.relay(coupling, first));
    }
    couplings += kSlots;
    edges = edges + size_t{2} * kSlots;
  }
}

}  // namespace

void sweep_lifted(const LiftedRun& run, DoubledRow* totals) {
  const LiftedEdges edges{totals->copy->lane, run.edges, run.messages, run.distant};
  if (run.degree == 2) {
    (run.even ? sweep_relays<EvenRule> : sweep_relays<UnevenRule>)(run, edges);
  } else {
    (run.even ? sweep_products<EvenRule> : sweep_products<UnevenRule>)(run, edges);
  }
}

void unturn_totals(DoubledRow* totals, const uint32_t* offsets, uint32_t count) {
  int16_t* lanes = totals->copy->lane;
  for (uint32_t c = 0; c < count; c += kRowsAtOnce) {
    store_doubled(lanes, Homes(offsets + c), load_rows(lanes, offsets + c));
  }
}

}  // namespace ldgmrd::LDGMRD_LEVEL
