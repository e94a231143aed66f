#include "ldgmrd/sources/fields/tree_search.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

struct Search {
  SplitTree& tree;
  double* home;
  double noise;
  int effort;
  const Progress& progress;
  Splitter splitter{};

  std::optional<Split> best_split(const Node& node, double* values, bool trunk, uint32_t filter) {
    const size_t count = volume(node.shape);
    if (count < (trunk ? TUNE(tmin, 8) : TUNE(bmin, 256)) || tree.bands() == kMostBands) return {};
    progress.poll();
    const size_t sampled = std::max<size_t>(TUNE(smin, 4096), count / TUNE(sdiv, 4));
    Split best;
    Splitter::Sample chosen;
    double most = -HUGE_VAL;
    double before_best = 0;
    for (uint32_t axis = 0; axis < node.shape.size(); ++axis) {
      if (node.shape[axis] < 2) continue;
      Splitter::Sample sample = Splitter::sample(node.shape, axis, values, sampled);
      const double before = splitter.bits(sample, nullptr, noise);
      if (!trunk && before < TUNE(lbits, 100)) return {};
      Split split{axis, filter};
      if (node.shape[axis] <= 3) split = {axis, 0, Splitter::best_angle(sample)};
      const double saved = before - splitter.bits(sample, &split, noise);
      if (saved <= most) continue;
      most = saved;
      best = split;
      before_best = before;
      chosen = std::move(sample);
    }
    const uint32_t first = best.filter;
    for (uint32_t other = 0; other < kFilters; ++other) {
      if (other == first || (static_cast<int>(TUNE(filters, 2047)) >> other & 1) == 0) continue;
      const Split split{best.axis, other, other == 0 ? Splitter::best_angle(chosen) : 0};
      const double saved =
          before_best - splitter.bits(chosen, &split, noise) - (other == 0 ? 5 : 0);
      if (saved <= most) continue;
      most = saved;
      best = split;
    }
    const double needed =
        trunk ? -TUNE(tneed, 5)
              : TUNE(share, 0.004) * before_best + TUNE(need, 20) + TUNE(each, 0) * count;
    if (most > needed) return best;
    return {};
  }

  void grow(uint32_t index, double* here, double* other, bool trunk, uint32_t filter) {
    const Node node = tree.nodes()[index];
    const std::optional<Split> split = best_split(node, here + node.offset, trunk, filter);
    if (!split) return bring_home(node, here);
    splitter.split(node.shape, *split, here + node.offset, other + node.offset);
    const uint32_t low = tree.add_split(index, *split);
    if (split->filter != 0) filter = split->filter;
    grow(low, other, here, trunk, filter);
    if (trunk) return bring_home(tree.nodes()[low + 1], other);
    grow(low + 1, other, here, false, filter);
  }

  void bring_home(const Node& node, const double* here) const {
    if (here != home) std::copy_n(here + node.offset, volume(node.shape), home + node.offset);
  }
};

}  // namespace

void grow_trunk(SplitTree& tree, double* values, double* spare, double noise, int effort,
                const Progress& progress) {
  Search{tree, values, noise, effort, progress}.grow(0, values, spare, true, TUNE(first, 6));
}

void grow_branches(SplitTree& tree, double* values, double* spare, double noise, int effort,
                   const Progress& progress) {
  Search search{tree, values, noise, effort, progress};
  const size_t known = tree.nodes().size();
  for (size_t parent = 0; parent < known; ++parent) {
    const Node node = tree.nodes()[parent];
    for (uint32_t half = node.low; node.low != 0 && node.low < known && half < node.low + 2;
         ++half) {
      if (tree.nodes()[half].low != 0 || tree.nodes()[half].offset == 0) continue;
      search.grow(half, values, spare, false,
                  node.split.filter != 0 ? node.split.filter : TUNE(first, 6));
    }
  }
}

}  // namespace ldgmrd::sources::fields
