// Checks of any graph, sorted by degree into bundles that fill the vector lanes.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/simd/row.h"

namespace ldgmrd {

class CheckBundles {
 public:
  // The edges of one check. unpack() puts a message back under the number of its edge.
  struct Edges {
    const uint32_t* numbers;
    uint32_t degree;
    const uint32_t* bits;   // by number
    const float* messages;  // likewise
  };

  // A weak check is updated at one sweep in four.
  void add(float coupling, const Edges& edges, bool weak);
  // Before a sweep: fills the empty lanes with checks of no strength, on a spare bit and edge.
  void close(uint32_t spare_bit, uint32_t spare_edge);
  // Takes all checks out, and writes their messages back.
  void unpack(float* messages, const Progress& progress);
  // Returns Σ |change of β η̂|. The sharpening is that of sharpened().
  double sweep(FloatRow* ratios, float sharpening, const Progress& progress);

 private:
  // The checks of one degree and tier, as in BundleRun.
  struct Group {
    uint32_t degree;
    bool weak;
    uint32_t checks = 0;
    std::vector<FloatRow> couplings{};
    std::vector<IndexRow> bits{};
    std::vector<IndexRow> edges{};
    std::vector<FloatRow> messages{};

    void grow();
  };

  Group& group_for(uint32_t degree, bool weak);

  std::vector<Group> groups_;
  std::vector<uint32_t> group_of_kind_;
  uint32_t sweeps_ = 0;
  std::vector<FloatRow> scratch_;
};

// The sharpening that takes a coupling tanh β to tanh(factor × β), or as near as it can.
float sharpening_for(double beta, double factor);

}  // namespace ldgmrd
