#include "ldgmrd/sources/control/retries.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "ldgmrd/sources/control/crossing.h"
#include "ldgmrd/sources/control/smallest_tile.h"

namespace ldgmrd::sources {
namespace {

// A small miss is made up by a few of the blocks, which costs only its square.
constexpr size_t kLeastMending = 2;
constexpr size_t kBlocksForEachMending = 8;
constexpr double kLargestMending = 0.06;  // octaves
constexpr int kMostPasses = 12;
constexpr int kPassesBeforeMixing = 2;        // after the window has been missed on both sides
constexpr int kMostNarrowings[] = {3, 14};    // for a distortion, and for a rate
constexpr double kWidestBracket = 64;         // octaves
constexpr double kFarthest = 100;             // octaves
constexpr double kFieldScatterShare = 0.01;   // of the bits, at most
constexpr double kFieldErrorScatter = 0.005;  // of the error

double count_of(const TileModels& models) {
  double total = 0;
  for (const TileModel* model : models) total += model->tile().stretch.count;
  return total;
}

class Passes {
 public:
  Passes(const Job& job, TileModels models, Tuning tuning, const Progress& progress)
      : job_(job),
        models_(std::move(models)),
        count_(count_of(models_)),
        tuning_(std::move(tuning)),
        progress_(progress) {}

  Pass first(const Window& window) {
    tuning_.aim_at(window.aim);
    return encode(tuning_, 1);
  }

  // Encodes a few of the largest blocks again.
  void mend(Pass& pass, const Window& window) const {
    const size_t wanted = std::max(kLeastMending, pass.size() / kBlocksForEachMending);
    const double miss = job_.excess(amount_of(pass), window.aim, count_);
    if (2 * wanted > pass.size() || std::abs(miss) * static_cast<double>(pass.size()) >
                                        kLargestMending * static_cast<double>(wanted))
      return;
    std::vector<size_t> chosen(pass.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    std::stable_sort(chosen.begin(), chosen.end(),
                     [&](size_t a, size_t b) { return pass[a].amount > pass[b].amount; });
    chosen.resize(wanted);
    TileModels models;
    Pass part;
    for (const size_t k : chosen) {
      models.push_back(models_[k]);
      part.push_back(pass[k]);
    }
    const Window left = window.less(amount_of(pass) - amount_of(part));
    if (left.aim <= 0) return;
    part = Passes(job_, models, tuning_.subset(chosen, count_of(models)), progress_)
               .repeat(part, left);
    for (size_t k = 0; k < wanted; ++k) pass[chosen[k]] = std::move(part[k]);
  }

  // Moves the aim of the forecasts by what the measurements missed.
  Pass repeat(Pass pass, const Window& window) {
    const double start = tuning_.forecast();
    Crossing crossing(0, -kFarthest, kFarthest);
    std::optional<Pass> allowed;
    std::optional<Pass> over;
    for (int passes = 0, inside = 0; !will_do(pass, window); ++passes) {
      const double amount = amount_of(pass);
      if (amount > window.high) {
        if (!over || amount < amount_of(*over)) over = pass;
      } else if (!allowed || better(pass, *allowed)) {
        allowed = pass;
      }
      const double excess = job_.excess(amount, window.aim, count_);
      const Noise before = tuning_.noise();
      const bool at_limit =
          excess > 0 ? before.fitted >= tuning_.coarsest() : before.fitted <= Noise::kLossless;
      inside += allowed && over ? 1 : 0;
      if (at_limit || inside > (uncut() ? 0 : kPassesBeforeMixing) || passes == kMostPasses ||
          !crossing.take(excess)) {
        return conclude(allowed, over, window);
      }
      tuning_.aim_at(job_.coarsened(start, crossing.next(), count_));
      if (!(tuning_.noise() == before)) pass = encode(tuning_, 0);
    }
    return pass;
  }

 private:
  Pass encode(const Tuning& tuning, double share) const {
    Pass pass(models_.size());
    const double noise = Noise::of(tuning.noise().used);
    job_.for_each(pass.size(), progress_, [&](size_t k) {
      const TileModel& model = *models_[k];
      const Stretch& stretch = model.tile().stretch;
      const Progress progress = progress_.part(share * stretch.count / count_);
      pass[k] =
          piece_of(job_,
                   noise == 0 && model.way() != Way::values
                       ? smallest_tile(job_, stretch, true, progress)
                       : model.encode(tuning.design(k), noise, {job_.seed, job_.effort, progress}),
                   tuning.noise());
    });
    return pass;
  }

  // Interpolates between two passes, without the forecasts, which have failed on either side.
  Pass narrowed(Pass allowed, const Pass& over, const Window& window) {
    const auto miss = [&](const Pass& pass) {
      return std::abs(job_.excess(amount_of(pass), window.aim, count_));
    };
    double noises[] = {allowed.front().noise.used, over.front().noise.used};
    double misses[] = {miss(allowed), miss(over)};
    double& finer = noises[job_.by_rate ? 1 : 0];
    finer = std::max(finer, noises[job_.by_rate ? 0 : 1] - kWidestBracket);
    for (int step = 0; step < kMostNarrowings[job_.by_rate ? 1 : 0]; ++step) {
      const double share = step % 3 == 2 ? 0.5 : misses[0] / (misses[0] + misses[1]);
      const double noise = noises[0] + std::clamp(share, 0.02, 0.98) * (noises[1] - noises[0]);
      tuning_.set({noise, noise});
      Pass pass = encode(tuning_, 0);
      if (will_do(pass, window)) return pass;
      const bool is_over = amount_of(pass) > window.high;
      noises[is_over ? 1 : 0] = noise;
      misses[is_over ? 1 : 0] = miss(pass);
      if (!is_over && better(pass, allowed)) allowed = std::move(pass);
    }
    return allowed;
  }

  // Whether some tile cannot be cut in two.
  bool uncut() const {
    return std::any_of(models_.begin(), models_.end(),
                       [](const TileModel* model) { return model->way() != Way::values; });
  }

  bool will_do(const Pass& pass, const Window& window) const {
    const double amount = amount_of(pass);
    return window.holds(amount) || (job_.by_rate && amount <= window.high && is_lossless(pass));
  }

  // Of two that are both allowed.
  bool better(const Pass& pass, const Pass& other) const {
    return job_.by_rate ? amount_of(pass) > amount_of(other) : bytes_of(pass) < bytes_of(other);
  }

  Pass conclude(std::optional<Pass> allowed, std::optional<Pass> over, const Window& window) {
    if (!allowed) {
      const double safest = job_.by_rate ? tuning_.coarsest() : Noise::kLossless;
      tuning_.set({safest, safest});
      allowed = encode(tuning_, 0);
    }
    if (!over || amount_of(*allowed) >= window.low) return *allowed;
    if (uncut()) allowed = narrowed(std::move(*allowed), *over, window);
    if (will_do(*allowed, window)) return *allowed;
    const Pass mixed = mixed_pass(job_, models_, *allowed, *over, window, progress_.part(0));
    return better(mixed, *allowed) ? mixed : *allowed;
  }

  const Job& job_;
  TileModels models_;
  double count_;
  Tuning tuning_;
  Progress progress_;
};

// The forecasts of fields miss by more than those of values, and to either side.
Window window_for(const Job& job, const TileModels& models, Window window) {
  const auto is_field = [](const TileModel* model) { return model->way() == Way::field; };
  if (std::none_of(models.begin(), models.end(), is_field) || window.aim <= 0) return window;
  if (!job.by_rate) window.low -= kFieldErrorScatter * window.aim;
  double lower = std::max(0.0, window.aim - (window.low + window.high) / 2);
  if (job.by_rate) {
    lower = std::min({lower, kFieldScatter * count_of(models), kFieldScatterShare * window.aim});
    window.low -= lower;
  }
  window.aim -= std::min(lower, window.aim / 8);
  return window;
}

}  // namespace

Pass pass_in_window(const Job& job, const TileModels& models, const Window& window,
                    const Progress& progress) {
  const Window wider = window_for(job, models, window);
  Passes passes(job, models,
                Tuning(job, {models.begin(), models.end()}, count_of(models), progress), progress);
  Pass pass = passes.first(wider);
  if (!wider.holds(amount_of(pass))) passes.mend(pass, wider);
  return passes.repeat(std::move(pass), wider);
}

}  // namespace ldgmrd::sources
