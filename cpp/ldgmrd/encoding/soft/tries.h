// The tries of soft decimation on one block, and the best of them.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/soft/soft.h"

namespace ldgmrd {

// The most spare tries that differ from one another in more than noise.
constexpr uint32_t kSpareTries = 2;

class Tries {
 public:
  // Each try but the first has a β within the part `spread` of the block's.
  Tries(const Graph& graph, const Block& block, const Soft& method, double spread);

  // Whether next() has a try to give. A spare one waits until all before it are judged.
  bool due() const;
  Block next();
  // In the order of next().
  void judge(std::vector<uint8_t> bits, const Progress& progress);

  uint32_t begun() const { return begun_; }
  Random& random() { return random_; }
  Encoded& best() { return best_; }

 private:
  const Graph& graph_;
  const Block& block_;
  const Soft& method_;
  double spread_;
  double failing_;
  Random random_;
  uint32_t begun_ = 0;
  uint32_t judged_ = 0;
  double least_ = std::numeric_limits<double>::infinity();
  Encoded best_;
};

}  // namespace ldgmrd
