// The two node operations on quantised densities, at one β.
//
// Checks send fields |x| = jβ/K for j = 0 ... K. Code bits send biases |m| = tanh(jβ/K) / tanh β,
// so the factor tanh β of a check carries level j of one to level j of the other. What falls
// between two levels is split so as to keep E m², which leaves an error of order 1/K².
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/cavity/chain.h"
#include "ldgmrd/cavity/grid/lattice_sums.h"

namespace ldgmrd::cavity {

class Grid {
 public:
  Grid(double beta, uint32_t steps);

  double beta() const { return beta_; }
  double step() const { return lattice_.field(1); }

  // The message of a code bit that is certain with this chance, and otherwise unbiased.
  Density certain(double chance = 1) const;
  // The product of two biases. The result is a check's message if one factor is.
  Density multiply(const Density& first, const Density& second) const;
  // (48): a check's message, from `count` inputs, or for the given shares of the edges.
  Density check_message(const Density& input, uint32_t count) const;
  Density check_message(const Density& input, const std::vector<CheckShare>& edge_shares) const;
  // (47): the sum of a code bit's inputs, and the message that it makes of that.
  Spectrum sum(const Density& input, const Degrees& degrees) const;
  Density message_of_sum(const Spectrum& sum) const;
  // A code bit's message from another grid, on this one.
  Density convert(const Density& message, const Grid& from) const;

  // E m² of a code bit's message.
  double overlap(const Density& message) const;
  // The Σ_v = E ln(1 + m) of (50): of a check's message, and of a sum of them.
  double information(const Density& message) const;
  double information_of_sum(const Spectrum& sum) const;
  // One check's part of (50), (l − 1) Σ_e − l Σ_v, from what the code bits send it.
  double check_term(const Density& input, uint32_t degree) const;

 private:
  struct Split {
    uint32_t level;
    double upper;  // the part that goes to level + 1
  };
  Split split(double square) const;
  void tabulate_sums();

  double beta_;
  Lattice lattice_;
  double survival_;                // 1, unless β is below the finest lattice
  std::vector<double> squares_;    // m² at each level of a code bit's message
  std::vector<Split> products_;    // for each pair of levels i ≥ j
  std::vector<double> to_levels_;  // from the spectrum of a sum to its masses below the top level
};

}  // namespace ldgmrd::cavity
