#include "ldgmrd/sources/control/tuning.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/control/crossing.h"

namespace ldgmrd::sources {
namespace {

// All in octaves. Codebooks are fitted anew until they are near, and then only used at another
// noise, which is quicker and moves the forecast smoothly.
constexpr double kNearEnoughToKeep = 0.02;
constexpr double kJump = 0.01;  // A bracket this narrow holds a jump, not a zero.
constexpr double kReachOfAFit = 0.08;
constexpr double kOnTarget = 5e-5;
constexpr int kMostFits = 40;
constexpr int kMostAdjustments = 6;

double octaves_of(double noise) {
  return noise > 0 ? std::max(portable::log(noise) / kLn2, Noise::kLossless) : Noise::kLossless;
}

// At low rates, a share of the bits.
double near_enough(const Job& job, double aim, double count) {
  return job.by_rate ? std::clamp(0.05 * aim / count, 1e-3, kNearEnoughToKeep) : kNearEnoughToKeep;
}

}  // namespace

double Noise::of(double octaves) { return octaves > kLossless ? portable::exp(octaves * kLn2) : 0; }

Tuning::Tuning(const Job& job, std::vector<const Model*> models, double count, Progress progress)
    : job_(&job), models_(std::move(models)), count_(count), progress_(progress) {
  for (const Model* model : models_)
    coarsest_ = std::max(coarsest_, octaves_of(model->coarsest_noise()));
}

Tuning Tuning::subset(const std::vector<size_t>& blocks, double count) const {
  Tuning part(*job_, {}, count, progress_);
  part.coarsest_ = coarsest_;
  part.noise_ = noise_;
  for (const size_t block : blocks) {
    part.models_.push_back(models_[block]);
    part.designs_.push_back(designs_[block]);
  }
  return part;
}

Tuning::Designs Tuning::fit(double octaves) const {
  Designs designs(models_.size());
  job_->for_each(models_.size(), progress_, [&](size_t k) {
    designs[k] = models_[k]->design(Noise::of(octaves), job_->effort);
  });
  return designs;
}

double Tuning::total(const Designs& designs, double octaves) const {
  const double noise = Noise::of(octaves);
  double sum = 0;
  for (const auto& design : designs) sum += job_->amount(design->forecast(noise), noise);
  return sum;
}

void Tuning::set(Noise noise) {
  noise_ = noise;
  designs_ = fit(noise.fitted);
}

double Tuning::guess(double aim) const {
  std::vector<double> guesses;
  for (const Model* model : models_) {
    const double noise =
        job_->by_rate
            ? model->noise_at_rate(std::max(aim, 0.0) / count_)
            : model->noise_at_error(job_->target_error * std::sqrt(std::max(aim, 0.0) / count_));
    if (noise > 0) guesses.push_back(octaves_of(noise));
  }
  if (guesses.empty()) return coarsest_;
  return std::accumulate(guesses.begin(), guesses.end(), 0.0) / static_cast<double>(guesses.size());
}

// attempt(octaves) returns the amount there, and a function that keeps that attempt.
template <class Attempt>
void Tuning::search_fits(double aim, double start, const Attempt& attempt) const {
  Crossing crossing(start, Noise::kLossless, coarsest_);
  double least = HUGE_VAL;
  for (int fits = 0; fits < kMostFits && crossing.bracket() > kJump; ++fits) {
    auto [amount, keep] = attempt(crossing.next());
    const double excess = job_->excess(amount, aim, count_);
    if (fits == 0 || std::abs(excess) <= least) {
      least = std::abs(excess);
      keep();
    }
    if (least < near_enough(*job_, aim, count_) || !crossing.take(excess)) break;
  }
}

void Tuning::aim_at(double aim) {
  const double off = designs_.empty() ? HUGE_VAL : job_->excess(forecast(), aim, count_);
  if (std::abs(off) > near_enough(*job_, aim, count_)) {
    search_fits(aim, designs_.empty() ? guess(aim) : noise_.used + off, [&](double octaves) {
      const Designs designs = fit(octaves);
      return std::pair(total(designs, octaves), [this, octaves, designs] {
        noise_ = {octaves, octaves};
        designs_ = designs;
      });
    });
  }
  if (noise_.fitted <= Noise::kLossless + 1) return;
  Crossing crossing(noise_.used, noise_.fitted - kReachOfAFit, noise_.fitted + kReachOfAFit);
  double least = HUGE_VAL;
  for (int step = 0; step < kMostAdjustments && least > kOnTarget; ++step) {
    const double excess = job_->excess(total(designs_, crossing.next()), aim, count_);
    if (std::abs(excess) < least) noise_.used = crossing.next();
    least = std::min(least, std::abs(excess));
    if (!crossing.take(excess)) break;
  }
}

std::vector<double> Tuning::shares(double aim) {
  std::vector<double> best;
  search_fits(aim, guess(aim), [&](double octaves) {
    const double noise = Noise::of(octaves);
    std::vector<double> amounts(models_.size());
    job_->for_each(models_.size(), progress_, [&](size_t k) {
      amounts[k] = job_->amount(models_[k]->design(noise, job_->effort)->forecast(noise), noise);
    });
    return std::pair(std::accumulate(amounts.begin(), amounts.end(), 0.0),
                     [this, &best, octaves, amounts] {
                       noise_ = {octaves, octaves};
                       best = amounts;
                     });
  });
  return best;
}

}  // namespace ldgmrd::sources
