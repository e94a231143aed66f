// Layered BP in single precision on any graph: a check's new messages reach its code bits at once.
//
// Only packed checks are swept. Packing folds fixed bits into their checks, retires checks with
// under two free bits, and sorts the rest by degree into bundles that fill the vector lanes.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "ldgmrd/bp/layered/check_bundles.h"
#include "ldgmrd/bp/source_block.h"
#include "ldgmrd/graph/graph.h"

namespace ldgmrd {

// How much attention a check gets, by the size that its messages may reach before the next packing.
struct Tiers {
  float negligible = 0;  // below this, none
  float weak = 0;        // below this, an update at one sweep in four
};

class Layered {
 public:
  // The graph has lift 1.
  Layered(const Graph& graph, const Block& block, const Progress& progress);

  // Packs the checks that reach code-bit positions first ... last − 1.
  void pack(uint32_t first, uint32_t last, Tiers tiers);
  // Updates the packed checks. Returns Σ |change of β η̂|.
  double sweep(float sharpening = 0) {
    return packed_.sweep(ratios_.data(), sharpening, progress_);
  }

  void fix(uint32_t bit, bool value);
  // exp(2 β η) for each code bit.
  std::vector<FloatRow>& ratios() { return ratios_; }
  // The code bits that the biases favour.
  std::vector<uint8_t> decisions() const;

 private:
  static constexpr uint8_t kFree = 2;

  void settle(uint32_t bit, float factor);
  void pack_check(uint32_t check, Tiers tiers);

  const Graph& graph_;
  Progress progress_;
  std::vector<FloatRow> ratios_;  // with one spare bit, for lanes that hold no check
  std::vector<uint8_t> values_;   // 0, 1 or kFree
  std::vector<float> sizes_;      // the most that each bit may soon multiply a message by
  std::vector<float> couplings_;  // 0 once a check has retired
  std::vector<float> messages_;   // of each edge while it is not packed, and one spare
  CheckBundles packed_;
  std::map<uint32_t, double> overflow_;
  std::vector<uint32_t> free_edges_;
};

}  // namespace ldgmrd
