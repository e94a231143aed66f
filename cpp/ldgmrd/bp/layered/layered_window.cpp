#include "ldgmrd/bp/layered/layered_window.h"

#include <limits>
#include <numeric>

#include "ldgmrd/bp/ratios.h"

namespace ldgmrd {

LayeredWindow::LayeredWindow(const Graph& /*graph*/, const Block& block, uint32_t held_bits,
                             const Progress& progress)
    : progress_(progress), beta_(block.beta), ratios_(rows_for(held_bits + 1), filled(1.F)) {}

void LayeredWindow::admit(const SliceChecks& checks) {
  const GraphData& data = checks.graph;
  const std::vector<float> couplings =
      checks.block().couplings(data.source_bits, kLargestCoupling, progress_);
  const std::vector<float> messages(data.columns.size());
  std::vector<uint32_t> numbers(data.columns.size());
  std::iota(numbers.begin(), numbers.end(), 0U);
  CheckBundles& bundles = slices_.emplace_back();
  for (uint32_t a = 0; a < data.source_bits; ++a) {
    const uint32_t degree = data.offsets[a + 1] - data.offsets[a];
    progress_.poll_at(a);
    if (couplings[a] == 0 || degree == 0) continue;
    bundles.add(couplings[a],
                {&numbers[data.offsets[a]], degree, data.columns.data(), messages.data()}, false);
  }
  bundles.close(data.code_bits, 0);
}

void LayeredWindow::sweep(const double* beta_factors) {
  for (CheckBundles& slice : slices_) {
    slice.sweep(ratios_.data(), sharpening_for(beta_, *beta_factors++), progress_);
  }
}

void LayeredWindow::fix(uint32_t first, uint32_t count, uint8_t* bits) {
  for (uint32_t k = 0; k < count; ++k) {
    float& ratio = item(ratios_, first + k);
    bits[k] = ratio < 1 ? 1 : 0;
    ratio = ratio < 1 ? 0 : std::numeric_limits<float>::infinity();
  }
}

}  // namespace ldgmrd
