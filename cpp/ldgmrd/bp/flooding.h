// BP with the paper's flooding schedule, in double precision, on a graph that decimation shrinks.
// Numbers in parentheses are those of the paper's equations.
//
// A check with two code bits that have never been biased sends exact zeros. Such checks sleep
// until that changes, which alters no number and spares the part of a chain ahead of the wave.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/bp/check_rule.h"
#include "ldgmrd/bp/message_formats.h"
#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/incidence.h"

namespace ldgmrd {

template <class Format>
class Flooding {
 public:
  // The graph has lift 1. The incidence must outlive this and its copies.
  Flooding(const Graph& graph, const Incidence& incidence, const Block& block, Progress progress)
      : incidence_(&incidence),
        progress_(progress),
        beta_(std::max(block.beta, kSmallestBeta)),
        checks_(graph.source_bits()),
        bits_(graph.data().columns),
        messages_(bits_.size(), Format::kUnbiased),
        totals_(graph.code_bits(), Format::kUnbiased),
        states_(graph.code_bits(), State::unreached),
        live_edges_(bits_.size()) {
    for (uint32_t a = 0; a < graph.source_bits(); ++a) {
      const uint32_t first = graph.data().offsets[a];
      const uint32_t degree = graph.data().offsets[a + 1] - first;
      checks_[a] = {Format::coupling(beta_ * block.signed_weight(a)), first, degree, degree};
      if (degree == 1) awake_.push_back(a);
      if (degree > scratch_.size()) scratch_.resize(degree);
      progress_.poll_at(a);
    }
  }

  // For the calls from here on.
  void watch(Progress progress) { progress_ = progress; }

  // (20), once for every message. Returns (23): the mean |change of η̂| over the remaining edges.
  double iterate() {
    const auto empty = [&](uint32_t a) { return checks_[a].degree == 0; };
    awake_.erase(std::remove_if(awake_.begin(), awake_.end(), empty), awake_.end());
    typename Format::Change change;
    for (size_t k = 0; k < awake_.size(); ++k) {
      const Check& check = checks_[awake_[k]];
      const uint32_t* bits = &bits_[check.first];
      double* messages = &messages_[check.first];
      read_inputs(check.degree, check.coupling, scratch_.data(),
                  [&](uint32_t e) { return Format::cavity(totals_[bits[e]], messages[e]); });
      write_messages(check.degree, scratch_.data(), [&](uint32_t e, Factor, Factor product) {
        const double message = Format::message(product);
        change.add(std::exchange(messages[e], message), message);
      });
      if (k % kChecksBetweenPolls == 0) progress_.poll();
    }
    total_messages();
    return change.total() / beta_ / static_cast<double>(std::max<size_t>(live_edges_, 1));
  }

  // Removes a code bit from the graph, folding its value into the source bits of its checks.
  void fix(uint32_t bit, bool value) {
    reach(bit);
    states_[bit] = State::fixed;
    for (const uint32_t a : (*incidence_)[bit]) {
      Check& check = checks_[a];
      uint32_t e = check.first;
      while (bits_[e] != bit) ++e;
      const uint32_t last = check.first + --check.degree;
      bits_[e] = bits_[last];
      messages_[e] = messages_[last];
      if (value) check.coupling = Format::negated(check.coupling);
    }
    live_edges_ -= (*incidence_)[bit].size();
  }

  void reset_messages() {
    set_messages([](uint32_t, uint32_t) { return Format::kUnbiased; });
  }

  // Sets each η̂ to make(check, code bit), which is at most 1 or the check's weight in size.
  template <class Make>
  void load_messages(const Make& make) {
    for (uint32_t bit = 0; bit < states_.size(); ++bit) reach(bit);
    set_messages(
        [&](uint32_t a, uint32_t bit) { return Format::from_field(beta_ * make(a, bit)); });
  }

  // Calls visit(code bit, η̂) for the remaining edges of a check.
  template <class Visit>
  void for_each_message(uint32_t a, const Visit& visit) const {
    for (uint32_t e = checks_[a].first; e < checks_[a].first + checks_[a].degree; ++e) {
      visit(bits_[e], Format::field(messages_[e]) / beta_);
    }
  }

  // (25): a free code bit of the largest |η|, drawn uniformly among ties, or kNone if all biases
  // are zero.
  uint32_t most_biased(Random& random) const {
    double best = Format::kUnbiased;
    uint32_t pick = kNone;
    uint32_t ties = 0;
    for (const uint32_t bit : reached_) {
      const double strength = Format::strength(totals_[bit]);
      if (strength < best || strength == Format::kUnbiased || states_[bit] == State::fixed)
        continue;
      ties = strength > best ? 1 : ties + 1;
      best = strength;
      if (ties == 1 || random.below(ties) == 0) pick = bit;
    }
    return pick;
  }

  // The η of (21), for a free code bit.
  double bias(uint32_t bit) const { return Format::field(totals_[bit]) / beta_; }

  // For all code bits: ±∞ for a fixed one, whose value is in `values`.
  std::vector<double> biases(const int8_t* values, const Progress& progress) const {
    std::vector<double> all(states_.size());
    for (uint32_t bit = 0; bit < all.size(); ++bit) {
      all[bit] = states_[bit] == State::fixed ? HUGE_VAL * (1 - 2 * values[bit]) : bias(bit);
      progress.poll_at(bit);
    }
    return all;
  }

  // (21) for every code bit. Other calls do this themselves, unless they are stopped.
  void total_messages() {
    const auto fixed = [&](uint32_t bit) { return states_[bit] == State::fixed; };
    reached_.erase(std::remove_if(reached_.begin(), reached_.end(), fixed), reached_.end());
    for (const uint32_t bit : reached_) totals_[bit] = Format::kUnbiased;
    for_each_awake_edge([&](uint32_t, uint32_t e) {
      const uint32_t bit = bits_[e];
      totals_[bit] = Format::add(totals_[bit], messages_[e]);
      if (states_[bit] == State::unreached && messages_[e] != Format::kUnbiased) reach(bit);
    });
  }

  static constexpr uint32_t kNone = UINT32_MAX;

 private:
  static constexpr size_t kChecksBetweenPolls = 1024;
  using Factor = typename Format::Factor;
  enum class State : uint8_t { unreached, reached, fixed };
  struct Check {
    Factor coupling;
    uint32_t first;  // edge
    uint32_t degree;
    uint32_t unreached;  // code bits
  };

  void reach(uint32_t bit) {
    if (states_[bit] != State::unreached) return;
    states_[bit] = State::reached;
    reached_.push_back(bit);
    for (const uint32_t a : (*incidence_)[bit]) {
      if (--checks_[a].unreached == 1) awake_.push_back(a);
    }
  }

  template <class Visit>
  void for_each_awake_edge(const Visit& visit) {
    for (size_t k = 0, count = awake_.size(); k < count; ++k) {  // `visit` may wake more
      const uint32_t a = awake_[k];
      const Check& check = checks_[a];
      for (uint32_t e = check.first; e < check.first + check.degree; ++e) visit(a, e);
      progress_.poll_at(k);
    }
  }

  template <class Make>
  void set_messages(const Make& make) {
    for_each_awake_edge([&](uint32_t a, uint32_t e) { messages_[e] = make(a, bits_[e]); });
    total_messages();
  }

  const Incidence* incidence_;
  Progress progress_;
  double beta_;
  std::vector<Check> checks_;
  std::vector<uint32_t> bits_;  // of each edge
  std::vector<double> messages_;
  std::vector<double> totals_;
  std::vector<State> states_;
  std::vector<uint32_t> awake_;    // checks
  std::vector<uint32_t> reached_;  // code bits; a fixed one stays until the next totals
  std::vector<EdgeFactors<Factor>> scratch_;
  size_t live_edges_;
};

// Returns use(flooding), in the fastest format that has the range for this block.
template <class Use>
auto with_flooding(const Graph& graph, const Incidence& incidence, const Block& block,
                   const Progress& progress, const Use& use) {
  double weight = 1;  // also bounds the messages that can be loaded
  for (uint32_t a = 0; a < graph.source_bits(); ++a) weight = std::max(weight, block.weight(a));
  uint32_t degree = 0;
  for (uint32_t bit = 0; bit < graph.code_bits(); ++bit) {
    degree = std::max(degree, incidence[bit].size());
  }
  if (Ratios::can_hold(block.beta * weight, degree)) {
    return use(Flooding<Ratios>(graph, incidence, block, progress));
  }
  return use(Flooding<Fields>(graph, incidence, block, progress));
}

}  // namespace ldgmrd
