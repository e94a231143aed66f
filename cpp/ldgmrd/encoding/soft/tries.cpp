#include "ldgmrd/encoding/soft/tries.h"

#include <algorithm>
#include <utility>

#include "ldgmrd/encoding/soft/costs.h"

namespace ldgmrd {

Tries::Tries(const Graph& graph, const Block& block, const Soft& method, double spread)
    : graph_(graph),
      block_(block),
      method_(method),
      spread_(spread),
      failing_(method.spare_tries > 0 ? failing_cost(graph, block, method.sweeps) : 0),
      random_(block.seed) {}

bool Tries::due() const {
  if (begun_ < method_.tries) return least_ > 0;
  return judged_ == begun_ && begun_ - method_.tries < method_.spare_tries && least_ > failing_;
}

Block Tries::next() {
  // With weights a run fails when BP jumps, and leaves heavy bits wrong. A lower β avoids the jump.
  constexpr double kSpareBetas[kSpareTries] = {0.65, 0.4};
  const uint32_t attempt = begun_++;
  Block varied = block_;
  if (attempt > 0) varied.beta *= 1 + spread_ * (2 * random_.uniform() - 1);
  if (attempt >= method_.tries && block_.weights != nullptr) {
    varied.beta = block_.beta * kSpareBetas[std::min(attempt - method_.tries, kSpareTries - 1)];
  }
  return varied;
}

void Tries::judge(std::vector<uint8_t> bits, const Progress& progress) {
  ++judged_;
  const bool alone = method_.tries + method_.spare_tries == 1;
  const double cost = alone ? 0 : cost_of(graph_, block_, bits, progress);
  if (cost >= least_) return;
  least_ = cost;
  best_.bits = std::move(bits);
}

}  // namespace ldgmrd
