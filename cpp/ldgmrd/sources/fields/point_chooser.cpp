#include "ldgmrd/sources/fields/point_chooser.h"

#include <array>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/fields/band_walk.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr uint32_t kLevels = 1024;
constexpr uint32_t kRunsInASum = 64;  // More would lose digits in single precision.
constexpr int64_t kSizeOfGiants = 1024;

// The gaps below which an ideal plane takes label 1, each as likely, shuffled and with a run more.
const float* logistic_levels() {
  static const auto levels = [] {
    std::array<float, kLevels + kLongestRun> made{};
    Random random(0);
    for (uint32_t k = 0; k < kLevels; ++k) {
      made[k] = static_cast<float>(portable::log((k + 0.5) / (kLevels - k - 0.5)));
      std::swap(made[k], made[random.next() % (k + 1)]);
    }
    std::copy_n(made.begin(), kLongestRun, made.begin() + kLevels);
    return made;
  }();
  return levels.data();
}

}  // namespace

PointChooser::PointChooser(const Wanted& wanted) : wanted_(wanted) {
  choice_.stiffness = static_cast<float>(wanted.step_over_noise * wanted.step_over_noise / 2);
  choice_.table_step = sizeof(AdaptiveTable) / sizeof(float);
}

void PointChooser::choose(ContextModel& model, const AdaptiveTable* tables, bool draws) {
  ContextRun& run = model.run();
  const Reals first = wanted_.coefficients + model.place();
  const size_t stride = model.step();
  const auto in_steps = [&](uint32_t k) {
    return first.visit([&](const auto* all) { return all[k * stride] * wanted_.per_step; });
  };
  for_each_place(giants_, [&](uint32_t k) { giant_parts_[k] = 0; });
  if (!first.wide && stride == 1) {
    minuses_ = take_(choice_, static_cast<const float*>(first.data), run.count,
                     static_cast<float>(wanted_.per_step), giants_);
  } else {
    for (uint32_t k = 0; k < run.count; ++k) run.points[k] = static_cast<float>(in_steps(k));
    minuses_ = take_(choice_, run.points, run.count, 1, giants_);
  }
  for_each_place(giants_, [&](uint32_t k) {
    const double size = std::abs(in_steps(k));
    const int64_t part = (static_cast<int64_t>(size) - kSizeOfGiants) / 2 * 2;
    choice_.wanted[k] = static_cast<float>(size - static_cast<double>(part));
    giant_parts_[k] = part / run.label_count;
  });

  if (++runs_ % kRunsInASum == 0) error();
  choice_.nats = tables->nats();
  choice_.levels = draws ? logistic_levels() + (runs_ * 2654435761U >> 16) % kLevels : nullptr;
  choose_(run, choice_);
  for_each_place(giants_, [&](uint32_t k) {
    run.sizes.own[k] = static_cast<float>(multiple_of(index(k), run.label_count, run.labels[k]));
  });
}

double PointChooser::error() {
  for (float& lane : choice_.errors.lane) error_ += 2.0 * std::exchange(lane, 0.F);
  return error_;
}

}  // namespace ldgmrd::sources::fields
