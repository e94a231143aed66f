#include "ldgmrd/sources/fields/tree_search.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ldgmrd::sources::fields {
namespace {

struct Thoroughness {
  size_t least_branch;  // values, in a large field
  size_t least_sample;
  size_t values_for_each_sampled;
  uint32_t first_filter;
  uint32_t last_filter;
  double price;  // of a unit of work, in bits
};
constexpr Thoroughness kHurried{4096, 1024, 64, 3, 4, 1e-3};
constexpr Thoroughness kThorough{128, 8192, 8, 4, kFilters - 1, 1e-4};

constexpr size_t kLeastTrunk = 8;  // values
// The rough count flatters the 9/7 wavelet, which is not orthogonal, and the rotation of a long
// axis, whose halves do not split well. They are judged at a noise that is lower by these factors.
constexpr double kBiorthogonalHandicap = 1.01;
constexpr double kRotationHandicap = 1.02;
// A branch must save these bits and this share, since each new band has to learn its contexts.
constexpr double kLeastSavedBits = 30;
constexpr double kLeastSavedShare = 0.01;
constexpr double kLeastSavedShareOfALine = 0.003;  // whose contexts have less to lose
constexpr double kLeastBitsOfABranch = 100;
// Each attempt looks at other samples, and at its own multiple of the noise.
constexpr double kNoisesOfAttempts[] = {0.8, 0.55, 1.1, 0.7, 0.45, 0.95};

// A split of one band, and the bits that it saves by a sample.
struct Trial {
  Splitter::Sample sample;
  double before = 0;
  bool wraps = false;
  Split split;
  double saved = -HUGE_VAL;
};

// What the splits above a band suggest for it.
struct Habits {
  uint32_t filter;        // an orthogonal one
  uint32_t filtered = 0;  // a bit for each axis that a wavelet has split
  uint32_t wrapping = 0;  // and for each on which the last one wrapped

  Habits after(const Split& split) const {
    if (split.filter == 0) return *this;
    const uint32_t bit = 1U << split.axis;
    return {std::max(split.filter, kShortestOrthogonal), filtered | bit,
            split.wraps ? wrapping | bit : wrapping & ~bit};
  }
};

struct TreeSearch {
  SplitTree& tree;
  Reals home;
  double noise;
  const Thoroughness& thoroughness;
  uint32_t attempt;
  const Progress& progress;
  Splitter splitter{};

  TreeSearch(SplitTree& grown, Reals values, const Growth& growth, const Progress& watcher)
      : tree(grown),
        home(values),
        noise(growth.noise * kNoisesOfAttempts[growth.attempt % std::size(kNoisesOfAttempts)]),
        thoroughness(growth.effort <= kLastHurriedEffort ? kHurried : kThorough),
        attempt(growth.attempt),
        progress(watcher) {}

  // Takes the filter if it is better.
  bool try_filter(Trial& trial, const Shape& shape, uint32_t axis, uint32_t filter) {
    Split split{axis, filter, filter == 0 ? Splitter::best_angle(trial.sample) : 0};
    split.wraps = trial.wraps && can_wrap(shape, split);
    const double handicap = filter == kBiorthogonal                   ? kBiorthogonalHandicap
                            : filter == 0 && shape[axis] > kShortSide ? kRotationHandicap
                                                                      : 1;
    const double saved = trial.before - splitter.bits(trial.sample, &split, noise / handicap) -
                         thoroughness.price * work_of(split) * static_cast<double>(volume(shape)) -
                         (filter == 0 ? bit_length(kAngles - 1) : 0);
    if (saved <= trial.saved) return false;
    trial.split = split;
    trial.saved = saved;
    return true;
  }

  std::optional<Split> best_split(const Node& node, Reals values, bool trunk, Habits habits) {
    const size_t count = volume(node.shape);
    const uint32_t filter = habits.filter;
    const size_t least_branch = std::clamp(volume(tree.nodes()[0].shape) / 128,
                                           kThorough.least_branch, thoroughness.least_branch);
    if (count < (trunk ? kLeastTrunk : least_branch)) return {};
    if (tree.bands() == kMostBands) return {};
    progress.poll();
    const size_t sampled =
        std::max(thoroughness.least_sample, count / thoroughness.values_for_each_sampled);
    Trial best;
    for (uint32_t axis = 0; axis < node.shape.size(); ++axis) {
      if (node.shape[axis] < 2) continue;
      Trial trial;
      trial.sample = Splitter::sample(node.shape, axis, values, sampled, attempt);
      trial.before = splitter.bits(trial.sample, nullptr, noise);
      if (!trunk && trial.before < kLeastBitsOfABranch) return {};
      trial.wraps = (habits.wrapping >> axis & 1) != 0;
      try_filter(trial, node.shape, axis, node.shape[axis] <= 3 ? 0 : filter);
      if ((habits.filtered >> axis & 1) == 0 && trial.sample.whole_lines &&
          can_wrap(node.shape, trial.split)) {
        trial.wraps = true;
        trial.wraps = try_filter(trial, node.shape, axis, filter);
      }
      if (trial.saved > best.saved) best = std::move(trial);
    }
    const bool is_line = count == node.shape.back();
    const double share = is_line ? kLeastSavedShareOfALine : kLeastSavedShare;
    // The trunk goes on unless that plainly loses, as it opens the way to further splits.
    const double needed = trunk ? -5 - 10 * thoroughness.price * static_cast<double>(count)
                                : share * best.before + kLeastSavedBits;

    // The orthogonal filters are in the order of their lengths, and the best is seldom far.
    const auto better = [&](uint32_t other) {
      return try_filter(best, node.shape, best.split.axis, other);
    };
    const bool rotated = best.split.filter == 0;
    if (rotated) better(filter);
    uint32_t reached = filter;
    while (reached < thoroughness.last_filter && better(reached + 1)) ++reached;
    while (reached <= filter && reached > kShortestOrthogonal && better(reached - 1)) --reached;
    if (!is_line) better(kBiorthogonal);  // It pays at the edges in pictures.

    if (!rotated) better(0);
    if (best.saved > needed) return best.split;
    return {};
  }

  void grow(uint32_t index, Reals here, Reals other, bool trunk, Habits habits) {
    const Node node = tree.nodes()[index];
    const std::optional<Split> split = best_split(node, here + node.offset, trunk, habits);
    if (!split) return bring_home(node, here);
    splitter.split(node.shape, *split, here + node.offset, other + node.offset);
    const uint32_t low = tree.add_split(index, *split);
    habits = habits.after(*split);
    grow(low, other, here, trunk, habits);
    if (trunk) return bring_home(tree.nodes()[low + 1], other);
    grow(low + 1, other, here, false, habits);
  }

  void bring_home(const Node& node, Reals here) const {
    if (here.data != home.data)
      (here + node.offset).copy_to(home + node.offset, volume(node.shape));
  }
};

}  // namespace

void grow_trunk(SplitTree& tree, Reals values, Reals spare, const Growth& growth,
                const Progress& progress) {
  TreeSearch search(tree, values, growth, progress);
  search.grow(0, values, spare, true, {search.thoroughness.first_filter});
}

void grow_branches(SplitTree& tree, Reals values, Reals spare, const Growth& growth,
                   const Progress& progress) {
  TreeSearch search(tree, values, growth, progress);
  Habits habits{search.thoroughness.first_filter};
  for (Node node = tree.nodes()[0]; node.low != 0; node = tree.nodes()[node.low]) {
    habits = habits.after(node.split);
    search.grow(node.low + 1, values, spare, false, habits);
  }
}

}  // namespace ldgmrd::sources::fields
