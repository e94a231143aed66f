#include "ldgmrd/sources/control/way_choice.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ldgmrd/sources/control/tuning.h"
#include "ldgmrd/sources/marks/ringing_values.h"
#include "ldgmrd/sources/tiles/field_model.h"
#include "ldgmrd/sources/tiles/rounding_coder.h"
#include "ldgmrd/sources/tiles/sample_costs.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kLeastFieldValues = 16;
constexpr double kSpikeInErrors = 24;
constexpr double kBudgetForEachSpike = 256;  // bits
// The coder of values is tried unless rounding costs this much more than the field: in nats a
// value, and as a factor.
constexpr double kRoundingHandicap = 0.3;
constexpr double kClearlyDearer = 1.1;
constexpr double kStepInNoises = 3.4641016151377544;  // √12
constexpr double kLeastGrainsInAGrid = 16;

double aim_of(const Job& job, const MarkedTile& tile) {
  return job.by_rate ? job.rate * tile.stretch.count : tile.counted;
}

// The less, the better a model does at the job's target: its bits, or the logarithm of its error.
double cost_at_target(const Job& job, const TileModel& model, const Progress& progress) {
  const double aim = aim_of(job, model.tile());
  Tuning tuning(job, {&model}, model.tile().stretch.count, progress);
  tuning.aim_at(aim);
  const double noise = Noise::of(tuning.noise().used);
  const Forecast found = tuning.design(0).forecast(noise);
  const bool can_be_coarser = tuning.noise().used < tuning.coarsest();
  // What it misses of the aim is made up along the tangent.
  if (!job.by_rate) {
    if (noise == 0) return found.bits;
    const double excess =
        found.error - aim * (job.target_error / noise) * (job.target_error / noise);
    return found.bits + std::max(can_be_coarser ? -found.error : 0, excess) / (2 * kLn2);
  }
  const double over = found.bits + job.frame_bits - aim;
  if (over > 0 && (!can_be_coarser || noise == 0 || model.tile().marks.bits() > aim))
    return 1e6 + over;
  const double error = std::max(found.error + 2 * kLn2 * over, found.error / 2);
  return noise > 0 && error > 0 ? 2 * portable::log(noise) + portable::log(error) : -HUGE_VAL;
}

// Whether values that are coded one by one could come near a field's cost at its noise.
bool values_may_win(const MarkedTile& tile, const Forecast& field, double noise) {
  const double median = tile.stretch.type.value_of_rank(tile.sample[tile.sample.size() / 2]);
  Forecast rounded = grid_cost(tile, median, kStepInNoises * noise);
  rounded.error *= kStepInNoises * kStepInNoises;
  const double nats = std::max(rounded.nats() - kRoundingHandicap, rounded.nats() / 2);
  return nats * tile.rest.count < kClearlyDearer * field.nats();
}

}  // namespace

bool may_be_a_field(const MarkedTile& tile) {
  return !tile.stretch.shape.empty() && tile.rest.count >= kLeastFieldValues &&
         tile.greatest() - tile.least() > kLeastCodedRange;
}

std::unique_ptr<TileModel> choose_model(const Job& job, const Stretch& stretch,
                                        const Progress& progress) {
  const auto required = std::make_shared<MarkedTile>(stretch);
  std::vector<std::unique_ptr<TileModel>> models;
  bool tries_values = true;
  const auto add_field = [&](const std::shared_ptr<MarkedTile>& tile) {
    if (!may_be_a_field(*tile)) return;
    auto owned = std::make_unique<FieldModel>(*tile, job.effort, !job.by_rate, progress);
    const FieldModel& field = *owned;
    const TileModel& model = *models.emplace_back(
        std::make_unique<TileModel>(tile, Way::field, std::move(owned), field.finest_noise()));
    const double error = job.target_error * std::sqrt(aim_of(job, *tile) / stretch.count);
    const double noise = job.by_rate ? model.noise_at_rate(job.rate) : model.noise_at_error(error);
    Forecast cost = field.forecast(noise);
    cost.bits += tile->marks.bits() - required->marks.bits();
    tries_values = tries_values && values_may_win(*required, cost, noise);
  };
  if (may_be_a_field(*required)) {
    const auto smooth = std::make_shared<MarkedTile>(*required);
    mark_spikes(*smooth, kSpikeInErrors * job.target_error,
                job.by_rate ? aim_of(job, *smooth) / kBudgetForEachSpike : HUGE_VAL);
    add_field(smooth);
    if (auto marked = without_frequent_value(*smooth)) {
      const auto drier = std::make_shared<MarkedTile>(std::move(*marked));
      add_field(drier);
      // The marks' contexts are better than those of the values' own mask.
      if (tries_values) models.push_back(std::make_unique<TileModel>(drier));
    }
  }
  if (tries_values) models.push_back(std::make_unique<TileModel>(required));
  if (tries_values && required->rest.count > 0 && required->bound &&
      required->bound->size() > kLeastGrainsInAGrid * required->usual_grain()) {
    models.push_back(
        std::make_unique<TileModel>(required, Way::rounded, model_of_rounding(*required)));
  }
  if (models.size() == 1) return std::move(models.front());
  std::vector<double> costs(models.size());
  for (size_t k = 0; k < costs.size(); ++k) costs[k] = cost_at_target(job, *models[k], progress);
  return std::move(models[std::min_element(costs.begin(), costs.end()) - costs.begin()]);
}

Sketch sketch_of(const Job& job, const Stretch& stretch, const Progress& progress) {
  Job hurried = job;
  hurried.effort = 1;
  std::unique_ptr<TileModel> model = choose_model(hurried, stretch, progress);
  const double lossless_bits = job.by_rate ? model->least_lossless_bits() : 0;
  const bool has_bound = model->tile().bound.has_value();
  model->thin();
  return {std::move(model), static_cast<double>(stretch.count), lossless_bits, has_bound};
}

}  // namespace ldgmrd::sources
