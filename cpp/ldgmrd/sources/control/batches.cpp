#include "ldgmrd/sources/control/batches.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/sources/control/passes.h"
#include "ldgmrd/sources/control/shares.h"

namespace ldgmrd::sources {
namespace {

constexpr int kLastHurriedEffort = 2;
constexpr double kSurveyShare = 0.15;  // of the progress

// The windows. A budget's are in bits a value, and a distortion's in shares of it. Chance adds the
// scatter over the root of the count.
constexpr double kBudgetAllowance = 1.001;
constexpr double kRateMargin = 0.001;
constexpr double kRateScatter = 1.2;
constexpr double kUnusedRate[] = {0.015, 0.004};  // at a hurried effort, and at the others
constexpr double kMostUnusedRate = 0.025;
constexpr double kDistortionMargin = 0.001;
constexpr double kDistortionScatter = 0.4;
constexpr double kUnusedDistortion[] = {0.02, 0.006};
constexpr double kRoundingMargin = 1e-6;  // for whoever measures the error again, in float32
// A round may miss its share by this much of what the later ones get, as they make up for it.
constexpr double kLaterSlack = 0.01;

uint64_t parts_of(uint64_t whole, uint64_t part) { return (whole + part - 1) / part; }

// The tiles in each of about equal batches: an even number, which two threads can share.
uint64_t even_batch(uint64_t tiles, uint64_t most) {
  if (tiles == 0) return 1;
  return std::min(most, 2 * parts_of(tiles, 2 * parts_of(tiles, most)));
}

// The batches are encoded in rounds. Those of a round get their windows from what earlier rounds
// have spent and not from each other, so as many can run at once as the threads need.
class Batches {
 public:
  Batches(TileTraffic& traffic, const BatchOptions& options, const Progress& progress)
      : traffic_(traffic),
        options_(options),
        progress_(progress),
        job_{options.rate.has_value(), std::sqrt(options.distortion.value_or(0)),
             8 * options.frame_bytes,  options.seed,
             options.effort,           options.threads,
             options.rate.value_or(0)},
        count_(static_cast<double>(options.values)),
        batch_tiles_(even_batch(options.tiles, options.batch_tiles)),
        batches_(parts_of(options.tiles, batch_tiles_)),
        at_once_(parts_of(options.threads, batch_tiles_)),
        aims_(!options.lossless && (options.rate || options.distortion)) {}

  BatchOutcome run() {
    if (aims_ && batches_ > 1) {
      survey();
      progress_ = progress_.part(1 - kSurveyShare);
    }
    traffic_.restart(true);
    for (uint64_t first = 0; first < batches_;) {
      // Each round leaves a quarter of the rest, which can make up for its misses.
      const uint64_t end =
          aims_ ? std::max(first + 1, batches_ - parts_of(batches_ - first, 4)) : batches_;
      const double spent = spent_;
      for (uint64_t batch = first; batch < end; batch += at_once_) {
        encode(batch, std::min(at_once_, end - batch), {first, end, spent});
      }
      first = end;
    }
    return {errors_, !job_.by_rate || spent_ <= whole_window().high};
  }

 private:
  struct Round {
    uint64_t first;
    uint64_t end;
    double spent;  // before it
  };

  std::vector<Stretch> take(uint64_t batch, uint64_t batches) {
    return traffic_.take(std::min(batches * batch_tiles_, options_.tiles - batch * batch_tiles_));
  }

  void walk(const std::function<void(size_t, const Stretch&)>& visit) {
    traffic_.restart(false);
    for (uint64_t batch = 0; batch < batches_; batch += at_once_) {
      const std::vector<Stretch> stretches = take(batch, at_once_);
      job_.for_each(stretches.size(), progress_,
                    [&](size_t k) { visit(batch * batch_tiles_ + k, stretches[k]); });
    }
  }

  void survey() {
    std::vector<Sketch> sketches(options_.tiles);
    walk([&](size_t tile, const Stretch& stretch) {
      sketches[tile] = sketch_of(job_, stretch, progress_.part(0));
      if (options_.distortion) measured_ += count_finite(stretch);
      progress_.advance(kSurveyShare * stretch.count / count_);
    });
    const std::vector<Share> shares = share_out(
        job_, sketches, whole_window().aim, [&](const auto& visit) { walk(visit); },
        progress_.part(0));
    still_to_come_.resize(batches_ + 1);
    Share sum;
    for (size_t tile = shares.size(); tile-- > 0;) {
      still_to_come_[tile / batch_tiles_] = sum = sum + shares[tile];
    }
  }

  Window whole_window() const {
    const size_t care = options_.effort > kLastHurriedEffort ? 1 : 0;
    if (!job_.by_rate) {
      const auto count = static_cast<double>(measured_);
      const double margin =
          std::min(kDistortionMargin * count + kDistortionScatter * std::sqrt(count), count / 8);
      return {count * (1 - kUnusedDistortion[care]) - 3 * margin, count - margin,
              count * (1 - kRoundingMargin)};
    }
    const double budget = options_.rate.value_or(0) * count_;
    const double high = 8 * (std::floor(budget * kBudgetAllowance / 8) + options_.spare_bytes);
    const double half_spare = 4 * std::max(options_.spare_bytes, 0.0);
    const double scatter = kRateScatter * std::sqrt(count_);
    const double aim = std::min(high - kRateMargin * count_ - scatter, budget + half_spare);
    const double low = std::max(aim - kUnusedRate[care] * count_ - 2 * scatter - half_spare,
                                budget - kMostUnusedRate * count_ - half_spare);
    return {low, aim, high};
  }

  Window window_of(uint64_t batch, const Round& round) const {
    if (batch + 1 == batches_) return whole_window().less(round.spent);
    const Window left = whole_window().less(round.spent + still_to_come_[round.first].fixed);
    const double all = still_to_come_[round.first].weight;
    const auto share_from = [&](uint64_t first) {
      return all > 0 ? still_to_come_[first].weight / all
                     : static_cast<double>(batches_ - first) /
                           static_cast<double>(batches_ - round.first);
    };
    const double share = share_from(batch) - share_from(batch + 1);
    const double later = std::max(0.0, left.aim * share_from(round.end));
    const double later_values = count_ * (1 - static_cast<double>(round.end * batch_tiles_) /
                                                  static_cast<double>(options_.tiles));
    const double slack = kLaterSlack * (job_.by_rate ? std::min(later, later_values) : later) /
                         static_cast<double>(round.end - round.first);
    const Window beyond_fixed{left.low * share - slack, left.aim * share,
                              std::min(left.high, left.high * share + slack)};
    return beyond_fixed.less(still_to_come_[batch + 1].fixed - still_to_come_[batch].fixed);
  }

  void encode(uint64_t first, uint64_t batches, const Round& round) {
    const std::vector<Stretch> all = take(first, batches);
    if (aims_ && batches_ == 1 && options_.distortion)
      job_.for_each(all.size(), progress_, [&](size_t k) { measured_ += count_finite(all[k]); });
    Job job = job_;
    job.threads = static_cast<unsigned>(parts_of(job_.threads, batches));
    std::vector<std::vector<CodedBlock>> coded(batches);
    job_.for_each(batches, progress_, [&](size_t k) {
      const Stretch* start = all.data() + k * batch_tiles_;
      const std::vector<Stretch> stretches(
          start, start + std::min<size_t>(batch_tiles_, all.size() - k * batch_tiles_));
      const Progress progress = progress_.part(values_in(stretches) / count_);
      coded[k] = aims_ ? encode_within(job, stretches, window_of(first + k, round), progress)
                 : options_.lossless ? encode_lossless(job, stretches, progress)
                                     : encode_smallest(job, stretches, progress);
    });
    for (std::vector<CodedBlock>& blocks : coded) {
      for (CodedBlock& block : blocks) {
        spent_ += job_.amount(block);
        errors_ += block.errors;
        traffic_.store(std::move(block));
      }
    }
  }

  TileTraffic& traffic_;
  const BatchOptions& options_;
  Progress progress_;
  Job job_;
  double count_;
  uint64_t batch_tiles_;
  uint64_t batches_;
  uint64_t at_once_;  // batches
  bool aims_;         // at a rate or a distortion

  std::atomic<uint64_t> measured_{0};  // values that count in the mean error
  std::vector<Share> still_to_come_;   // that of each batch and all later ones
  double spent_ = 0;
  Errors errors_;
};

}  // namespace

BatchOutcome encode_in_batches(TileTraffic& traffic, const BatchOptions& options,
                               const Progress& progress) {
  const FloatMode mode(FloatMode::Denormals::keep);
  return Batches(traffic, options, progress).run();
}

}  // namespace ldgmrd::sources
