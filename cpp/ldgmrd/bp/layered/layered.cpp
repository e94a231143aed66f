#include "ldgmrd/bp/layered/layered.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/bp/ratios.h"

namespace ldgmrd {
namespace {

// How far a bias is assumed to grow before the next packing.
constexpr float kGrowth = 0.3F;
constexpr float kLargestRatio = 1e20F;

}  // namespace

Layered::Layered(const Graph& graph, const Block& block, const Progress& progress)
    : graph_(graph),
      progress_(progress),
      ratios_(rows_for(graph.code_bits() + 1), filled(1.F)),
      values_(graph.code_bits(), kFree),
      sizes_(graph.code_bits(), kGrowth),
      couplings_(block.couplings(graph.source_bits(), kLargestCoupling, progress)),
      messages_(graph.edges() + 1) {}

void Layered::fix(uint32_t bit, bool value) {
  values_[bit] = value ? 1 : 0;
  sizes_[bit] = 1;
  item(ratios_, bit) = value ? 0 : std::numeric_limits<float>::infinity();
}

std::vector<uint8_t> Layered::decisions() const {
  std::vector<uint8_t> bits(graph_.code_bits());
  for (uint32_t bit = 0; bit < bits.size(); ++bit) bits[bit] = item(ratios_, bit) < 1 ? 1 : 0;
  return bits;
}

void Layered::pack(uint32_t first, uint32_t last, Tiers tiers) {
  packed_.unpack(messages_.data(), progress_);
  const Chain& chain = graph_.chain();
  const uint32_t bits = graph_.bits_per_position();
  for (uint32_t bit = first * bits; bit < last * bits; ++bit) {
    const float ratio = item(ratios_, bit);
    sizes_[bit] = std::min(1.F, std::abs(ratio_magnetization(ratio)) + kGrowth);
  }

  // The checks from w − 1 positions before `first`, which on a ring may be the last ones.
  const uint32_t checks = graph_.checks_per_position();
  const uint32_t behind = chain.coupling - 1;
  const auto pack_positions = [&](uint32_t from, uint32_t to) {
    for (uint32_t a = from * checks; a < std::min(to, chain.positions) * checks; ++a) {
      if (couplings_[a] != 0) pack_check(a, tiers);
      progress_.poll_at(a);
    }
  };
  if (chain.ring && first < behind) {
    pack_positions(std::max(last, chain.positions + first - behind), chain.positions);
  }
  pack_positions(first - std::min(first, behind), last);
  for (const auto& [bit, logarithm] : overflow_) {
    const double total = portable::log(item(ratios_, bit)) + logarithm;
    item(ratios_, bit) = static_cast<float>(portable::exp(std::clamp(total, -80.0, 80.0)));
  }
  overflow_.clear();
  packed_.close(graph_.code_bits(), static_cast<uint32_t>(graph_.edges()));
}

// Many final messages to one bit could overflow its ratio before the later ones cancel the earlier.
// So what does not fit is summed as a logarithm, which pack() applies at its end.
void Layered::settle(uint32_t bit, float factor) {
  float& ratio = item(ratios_, bit);
  const float product = ratio * factor;
  if (product < kLargestRatio && product > 1 / kLargestRatio) {
    ratio = product;
  } else {
    overflow_[bit] += portable::log(factor);
  }
}

void Layered::pack_check(uint32_t check, Tiers tiers) {
  const uint32_t* columns = graph_.data().columns.data();
  const uint32_t* offsets = graph_.data().offsets.data() + check;
  if (free_edges_.size() <= offsets[1] - offsets[0])
    free_edges_.resize(offsets[1] - offsets[0] + 1);
  uint32_t* free = free_edges_.data();
  uint32_t degree = 0;
  uint32_t parity = 0;
  float smallest = 1;
  float largest_message = 1;  // the product of all sizes but the smallest
  for (uint32_t e = offsets[0], end = offsets[1]; e < end; ++e) {
    const uint32_t bit = columns[e];
    const uint32_t value = values_[bit];
    free[degree] = e;
    degree += value / kFree;
    parity ^= value;
    largest_message *= std::max(sizes_[bit], smallest);
    smallest = std::min(sizes_[bit], smallest);
  }
  const float coupling = couplings_[check] * (1 - 2 * static_cast<float>(parity & 1));

  if (degree < 2) {  // Its message is final.
    couplings_[check] = 0;
    if (degree == 1) settle(columns[free[0]], ratio_change(messages_[free[0]], coupling));
    return;
  }
  if (largest_message < tiers.negligible) return;

  packed_.add(coupling, {free, degree, columns, messages_.data()}, largest_message < tiers.weak);
}

}  // namespace ldgmrd
