#include "ldgmrd/sources/control/shares.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "ldgmrd/sources/control/smallest_tile.h"
#include "ldgmrd/sources/control/tuning.h"

namespace ldgmrd::sources {
namespace {

constexpr double kNearABound = 1;          // octaves of noise
constexpr double kHarmlessSurplus = 0.01;  // bits a value
constexpr int kMostLosslessWalks = 4;

class Sharing {
 public:
  Sharing(const Job& job, const std::vector<Sketch>& sketches, double aim, const TileWalk& walk,
          const Progress& progress)
      : job_(job),
        sketches_(sketches),
        aim_(aim),
        walk_(walk),
        progress_(progress),
        shares_(sketches.size()),
        lossy_(sketches.size()),
        lossless_bits_(sketches.size()) {
    std::iota(lossy_.begin(), lossy_.end(), 0);
  }

  std::vector<Share> run() {
    double below_coarsest = weigh();
    if (!job_.by_rate) return shares_;
    for (int walks = 0; walks < kMostLosslessWalks && fix_lossless_tiles(); ++walks) {
      below_coarsest = weigh();
    }
    if (sketches_.front().has_bound && below_coarsest < kNearABound) fix_least_sizes();
    return shares_;
  }

 private:
  // Returns the octaves from the noise of the lossy tiles to their coarsest.
  double weigh() {
    std::vector<const Model*> models;
    double count = 0;
    for (const size_t k : lossy_) {
      models.push_back(sketches_[k].model.get());
      count += sketches_[k].count;
    }
    if (models.empty()) return HUGE_VAL;
    Tuning tuning(job_, models, count, progress_);
    const double left = aim_ - std::accumulate(shares_.begin(), shares_.end(), Share{}).fixed;
    const std::vector<double> amounts = tuning.shares(left);
    const double all = std::accumulate(amounts.begin(), amounts.end(), 0.0);
    const double scale = all > 0 && left > all ? left / all : 1;
    for (size_t k = 0; k < amounts.size(); ++k) shares_[lossy_[k]].weight = scale * amounts[k];
    return tuning.coarsest() - tuning.noise().used;
  }

  double bits_of(const Stretch& stretch, bool lossless) const {
    return job_.amount(smallest_tile(job_, stretch, lossless, progress_));
  }

  // Returns whether there were any.
  bool fix_lossless_tiles() {
    const auto may_be_lossless = [&](size_t k) {
      const Sketch& sketch = sketches_[k];
      return !lossless_bits_[k] && shares_[k].weight > sketch.least_lossless_bits +
                                                           job_.frame_bits +
                                                           kHarmlessSurplus * sketch.count;
    };
    if (std::any_of(lossy_.begin(), lossy_.end(), may_be_lossless)) {
      walk_([&](size_t k, const Stretch& stretch) {
        if (may_be_lossless(k)) lossless_bits_[k] = bits_of(stretch, true);
      });
    }
    std::vector<size_t> still_lossy;
    for (const size_t k : lossy_) {
      const double bits = lossless_bits_[k].value_or(HUGE_VAL);
      if (bits <= shares_[k].weight) {
        shares_[k] = {bits, 0};
      } else {
        still_lossy.push_back(k);
      }
    }
    lossy_.swap(still_lossy);
    return lossy_.size() < still_lossy.size();
  }

  // Where the budget is tight, even a tile that could be lossless may have to be smaller.
  void fix_least_sizes() {
    walk_([&](size_t k, const Stretch& stretch) {
      const double least = bits_of(stretch, false);
      shares_[k] = {least, std::max(0.0, shares_[k].fixed + shares_[k].weight - least)};
    });
  }

  const Job& job_;
  const std::vector<Sketch>& sketches_;
  double aim_;
  const TileWalk& walk_;
  Progress progress_;
  std::vector<Share> shares_;
  std::vector<size_t> lossy_;
  std::vector<std::optional<double>> lossless_bits_;  // as measured
};

}  // namespace

std::vector<Share> share_out(const Job& job, const std::vector<Sketch>& sketches, double aim,
                             const TileWalk& walk, const Progress& progress) {
  return Sharing(job, sketches, aim, walk, progress).run();
}

}  // namespace ldgmrd::sources
