#include "ldgmrd/sources/fields/tree_search.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

struct Thoroughness {
  size_t least_branch;  // values
  size_t least_sample;
  size_t values_for_each_sampled;
  uint32_t first_filter;
  uint32_t last_filter;
  double price;  // of a unit of work, in bits
};

Thoroughness thoroughness_at(int effort) {
  const Thoroughness t = effort == 1 ? Thoroughness{4096, 1024, 64, 3, 4, 1e-3}
                                     : Thoroughness{256, 4096, 8, 4, 7, 1e-4};
  return {size_t(TUNE(bmin, t.least_branch)),
          size_t(TUNE(smin, t.least_sample)),
          size_t(TUNE(sdiv, t.values_for_each_sampled)),
          uint32_t(TUNE(first, t.first_filter)),
          uint32_t(TUNE(longest, t.last_filter)),
          TUNE(price, t.price)};
}

// A split of one band, and the bits that it saves by a sample.
struct Trial {
  Splitter::Sample sample;
  double before = 0;
  Split split;
  double saved = -HUGE_VAL;
};

struct TreeSearch {
  SplitTree& tree;
  Reals home;
  double noise;
  Thoroughness thoroughness;
  const Progress& progress;
  Splitter splitter{};

  // Takes the filter if it is better.
  bool try_filter(Trial& trial, uint32_t axis, uint32_t filter, size_t count) {
    const Split split{axis, filter, filter == 0 ? Splitter::best_angle(trial.sample) : 0};
    const double saved = trial.before - splitter.bits(trial.sample, &split, noise) -
                         thoroughness.price * work_of(split) * static_cast<double>(count) -
                         (filter == 0 ? bit_length(kAngles - 1) : 0);
    if (saved <= trial.saved) return false;
    trial.split = split;
    trial.saved = saved;
    return true;
  }

  std::optional<Split> best_split(const Node& node, Reals values, bool trunk, uint32_t filter) {
    const size_t count = volume(node.shape);
    if (count < (trunk ? TUNE(tmin, 8) : thoroughness.least_branch)) return {};
    if (tree.bands() == kMostBands) return {};
    progress.poll();
    const size_t sampled =
        std::max(thoroughness.least_sample, count / thoroughness.values_for_each_sampled);
    Trial best;
    for (uint32_t axis = 0; axis < node.shape.size(); ++axis) {
      if (node.shape[axis] < 2) continue;
      Trial trial;
      trial.sample = Splitter::sample(node.shape, axis, values, sampled);
      trial.before = splitter.bits(trial.sample, nullptr, noise);
      if (!trunk && trial.before < TUNE(lbits, 100)) return {};
      try_filter(trial, axis, node.shape[axis] <= 3 ? 0 : filter, count);
      if (trial.saved > best.saved) best = std::move(trial);
    }
    const double needed = trunk ? -TUNE(tneed, 5) - thoroughness.price * TUNE(tprice, 10) * count
                                : TUNE(share, 0.004) * best.before + TUNE(need, 20);
    if (!trunk && best.saved < -TUNE(hopeless, 1) * best.before) return {};

    // The orthogonal filters are in the order of their lengths, and the best is seldom far.
    const auto better = [&](uint32_t other) {
      return try_filter(best, best.split.axis, other, count);
    };
    const bool rotated = best.split.filter == 0;
    if (rotated) better(filter);
    uint32_t reached = filter;
    while (reached < thoroughness.last_filter && better(reached + 1)) ++reached;
    while (reached <= filter && reached > kShortestOrthogonal && better(reached - 1)) --reached;
    better(kBiorthogonal);
    if (!rotated && node.shape[best.split.axis] <= TUNE(rotside, 1e9)) better(0);
    if (best.saved > needed) return best.split;
    return {};
  }

  // `filter` is an orthogonal one, which served above.
  void grow(uint32_t index, Reals here, Reals other, bool trunk, uint32_t filter) {
    const Node node = tree.nodes()[index];
    const std::optional<Split> split = best_split(node, here + node.offset, trunk, filter);
    if (!split) return bring_home(node, here);
    splitter.split(node.shape, *split, here + node.offset, other + node.offset);
    const uint32_t low = tree.add_split(index, *split);
    filter = filter_after(*split, filter);
    grow(low, other, here, trunk, filter);
    if (trunk) return bring_home(tree.nodes()[low + 1], other);
    grow(low + 1, other, here, false, filter);
  }

  static uint32_t filter_after(const Split& split, uint32_t before) {
    return split.filter == 0 ? before : std::max(split.filter, kShortestOrthogonal);
  }

  void bring_home(const Node& node, Reals here) const {
    if (here.data != home.data)
      (here + node.offset).copy_to(home + node.offset, volume(node.shape));
  }
};

}  // namespace

void grow_trunk(SplitTree& tree, Reals values, Reals spare, double noise, int effort,
                const Progress& progress) {
  TreeSearch search{tree, values, noise, thoroughness_at(effort), progress};
  search.grow(0, values, spare, true, search.thoroughness.first_filter);
}

void grow_branches(SplitTree& tree, Reals values, Reals spare, double noise, int effort,
                   const Progress& progress) {
  TreeSearch search{tree, values, noise, thoroughness_at(effort), progress};
  for (Node node = tree.nodes()[0]; node.low != 0; node = tree.nodes()[node.low]) {
    search.grow(node.low + 1, values, spare, false,
                TreeSearch::filter_after(node.split, search.thoroughness.first_filter));
  }
}

}  // namespace ldgmrd::sources::fields
