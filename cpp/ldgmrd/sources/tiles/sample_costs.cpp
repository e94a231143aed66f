#include "ldgmrd/sources/tiles/sample_costs.h"

#include <algorithm>
#include <cmath>

namespace ldgmrd::sources {

// Items that were seen once stand for those that were not, whose number is Chao's (1984) estimate.
double sample_entropy(const std::vector<uint64_t>& sample, double count) {
  if (sample.empty()) return 0;
  const auto size = static_cast<double>(sample.size());
  double bits = 0;
  double singles = 0;
  double pairs = 0;
  for (size_t at = 0, end = 0; at < sample.size(); at = end) {
    while (end < sample.size() && sample[end] == sample[at]) ++end;
    singles += end - at == 1 ? 1 : 0;
    pairs += end - at == 2 ? 1 : 0;
    if (end - at > 1) bits += surprise_bits(static_cast<double>(end - at), size);
  }
  const double rarer = std::max(1.0, std::min(singles / (2 * pairs + 1), count / size));
  return (bits + singles * surprise_bits(1, size * rarer)) / size;
}

Forecast grid_cost(const MarkedTile& tile, double origin, double step) {
  std::vector<uint64_t> cells;
  cells.reserve(tile.sample.size());
  double squares = 0;
  double last = 0;
  uint64_t cell = 0;
  for (const uint64_t rank : tile.sample) {
    const double place =
        std::clamp((tile.stretch.type.value_of_rank(rank) - origin) / step, -0x1p900, 0x1p900);
    const double point = std::floor(place + 0.5);
    squares += (place - point) * (place - point);
    cells.push_back(cell += point != last ? 1 : 0);
    last = point;
  }
  return {sample_entropy(cells, tile.rest.count), squares / static_cast<double>(cells.size())};
}

}  // namespace ldgmrd::sources
