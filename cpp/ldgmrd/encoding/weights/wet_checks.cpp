#include "ldgmrd/encoding/weights/wet_checks.h"

#include <cmath>

#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/pacer.h"

namespace ldgmrd {

WetChecks::WetChecks(const Graph& graph, const double* weights, const Progress& progress)
    : graph_(graph) {
  std::vector<uint32_t> wet;
  for (uint32_t a = 0; a < graph.source_bits(); ++a) {
    if (std::isinf(weights[a])) wet.push_back(a);
  }
  count_ = wet.size();
  if (wet.empty()) return;

  struct Left {
    uint32_t count = 0;
    uint32_t sum = 0;  // the XOR of the checks' indices, which names the last one
  };
  Pacer pacer(progress);
  std::vector<Left> left(graph.code_bits());
  for (const uint32_t check : wet) {
    graph.for_each_bit(check, [&](uint32_t bit) {
      ++left[bit].count;
      left[bit].sum ^= check;
    });
    pacer.after(graph, check);
  }
  std::vector<uint32_t> leaves;
  for (uint32_t bit = 0; bit < graph.code_bits(); ++bit) {
    if (left[bit].count == 1) leaves.push_back(bit);
  }
  std::vector<uint8_t> taken(graph.source_bits());
  for (size_t next = 0; next < leaves.size(); ++next) {
    const auto [count, sum] = left[leaves[next]];
    if (count == 0) continue;
    const uint32_t check = sum;
    taken[check] = 1;
    graph.for_each_bit(check, [&](uint32_t bit) {
      left[bit].sum ^= check;
      if (--left[bit].count == 1) leaves.push_back(bit);
    });
    pacer.after(graph, check);
  }
  for (const uint32_t check : wet) {
    if (taken[check] == 0) knot_.push_back(check);
  }
  if (!knot_.empty()) solver_.emplace(graph, std::vector<std::vector<uint32_t>>{knot_}, progress);
}

bool WetChecks::untie(const uint8_t* source, std::vector<uint8_t>& bits,
                      const Progress& progress) const {
  if (!solver_) return true;
  Pacer pacer(progress);
  BitLanes wrong(graph_.source_bits());
  for (const uint32_t check : knot_) {
    wrong[check] = source[check] ^ decode_at(graph_, bits.data(), check);
    pacer.after(graph_, check);
  }
  const BitLanes change = solver_->solve(wrong, progress);
  for (const uint32_t check : knot_) {
    if (parity(graph_, check, change) != wrong[check]) return false;
    pacer.after(graph_, check);
  }
  for (size_t bit = 0; bit < bits.size(); ++bit) bits[bit] ^= static_cast<uint8_t>(change[bit]);
  return true;
}

}  // namespace ldgmrd
