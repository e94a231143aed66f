#include "ldgmrd/sources/tiles/sample_costs.h"

#include <algorithm>
#include <cmath>

namespace ldgmrd::sources {

namespace {

// Items that were seen once stand for those that were not, whose number is Chao's (1984) estimate.
struct Census {
  double size;
  double repeated_bits = 0;
  double singles = 0;
  double rarer;  // how many kinds of item each single one stands for

  Census(const std::vector<uint64_t>& sample, double count)
      : size(static_cast<double>(sample.size())) {
    double pairs = 0;
    for (size_t at = 0, end = 0; at < sample.size(); at = end) {
      while (end < sample.size() && sample[end] == sample[at]) ++end;
      singles += end - at == 1 ? 1 : 0;
      pairs += end - at == 2 ? 1 : 0;
      if (end - at > 1) repeated_bits += surprise_bits(static_cast<double>(end - at), size);
    }
    rarer = std::max(1.0, std::min(singles / (2 * pairs + 1), count / size));
  }

  double entropy() const {
    return (repeated_bits + singles * surprise_bits(1, size * rarer)) / size;
  }
};

}  // namespace

double sample_entropy(const std::vector<uint64_t>& sample, double count) {
  return sample.empty() ? 0 : Census(sample, count).entropy();
}

// A kind of value takes the digits that place it in its gap, but for those that no pattern uses.
double memoryless_bits(const MarkedTile& tile) {
  const std::vector<uint64_t>& sample = tile.sample;
  if (sample.empty()) return 0;
  const Census census(sample, tile.rest.count);
  uint64_t used = uint64_t{1} << 63;
  for (const uint64_t rank : sample) used |= tile.stretch.type.of_rank(rank);
  const auto kinds = static_cast<uint64_t>(census.rarer);
  double digits = 0;
  for (size_t k = 1; k < sample.size(); ++k) {
    digits += bit_length(((sample[k] - sample[k - 1]) >> __builtin_ctzll(used)) / kinds);
  }
  return tile.rest.count * census.entropy() + census.rarer * digits;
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
