#include "ldgmrd/sources/tiles/field_model.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "ldgmrd/sources/corrections/gaussian_forecast.h"
#include "ldgmrd/sources/fields/split_tree.h"
#include "ldgmrd/sources/palettes/grid_fit.h"
#include "ldgmrd/sources/tiles/tile_format.h"

namespace ldgmrd::sources {
namespace {

constexpr int kMostMeasurements = 4;
// A measurement serves noises within this factor of its own: at efforts 1 and 2, and above.
constexpr double kMeasurementReach[] = {1.12, 1.08};
// In grains, the noise at which a transform takes fewer bits than a lossless code can.
constexpr double kAlmostLossless = 0.36;

void load_unmarked(const MarkedTile& tile, double* values) {
  const Stretch& stretch = tile.stretch;
  stretch.type.widen(stretch.data, stretch.count, values);
  const uint8_t* holes = tile.marks.holes();
  if (holes == nullptr) return;
  for (size_t k = 0; k < stretch.count; ++k) values[k] = holes[k] != 0 ? NAN : values[k];
}

class FieldDesign : public Design {
 public:
  explicit FieldDesign(const FieldModel& model) : model_(model) {}

  Forecast forecast(double noise) const override { return model_.forecast(noise); }
  void write(const Stretch& /*stretch*/, double noise, Writer& writer, PlaneWriter& planes,
             uint8_t* results) const override {
    model_.write(noise, writer, planes, results);
  }

 private:
  const FieldModel& model_;
};

}  // namespace

FieldModel::FieldModel(const MarkedTile& tile, int effort, bool minds_errors,
                       const Progress& progress)
    : tile_(tile),
      effort_(effort),
      rehearses_(minds_errors || tile.bound),
      progress_(progress.part(0)),
      usual_grain_(tile.usual_grain()),
      coder_(
          tile.stretch.shape, [&tile](double* values) { load_unmarked(tile, values); }, effort),
      measurements_left_(kMostMeasurements) {
  const NumberType& type = tile.stretch.type;
  const double largest = std::max(-tile.least(), tile.greatest());
  const double smallest = std::max({0.0, tile.least(), -tile.greatest()});
  if (type.grain(smallest) == type.grain(largest)) grain_ = type.grain(largest);
}

double FieldModel::within_reach(double noise) const {
  return std::clamp(noise, coder_.finest_noise(), coder_.coarsest_noise());
}

std::unique_ptr<Design> FieldModel::design(double noise, int /*effort*/) const {
  noise = within_reach(noise);
  const double reach = kMeasurementReach[effort_ > 2 ? 1 : 0];
  if (measurements_left_ > 0 && (noise > measured_at_ * reach || noise < measured_at_ / reach)) {
    --measurements_left_;
    measure(noise);
  }
  return std::make_unique<FieldDesign>(*this);
}

double FieldModel::noise_at_rate(double rate) const {
  return coder_.noise_at_bits(rate * tile_.rest.count, progress_);
}

double FieldModel::noise_at_error(double error) const {
  return coder_.noise_at_norm(error * std::sqrt(tile_.rest.count), progress_);
}

double FieldModel::least_lossless_bits() const {
  return 0.9 * forecast(kAlmostLossless * std::max(usual_grain_, spacing_of(tile_))).bits;
}

void FieldModel::thin() {
  measurements_left_ = 0;
  coder_.release();
}

Forecast FieldModel::modelled(const Forecast& coded, double noise) const {
  const double count = tile_.rest.count;
  if (!tile_.bound) return after_rounding(coded, count, grain_ / noise);
  const double reach = std::max(tile_.bound->reach(), usual_grain_ / 2);
  const Forecast corrected = after_corrections(coded, count, reach / noise);
  return after_rounding(corrected, count, grain_ / noise);
}

Forecast FieldModel::forecast(double noise) const {
  const double coded_at = within_reach(noise);
  Forecast total = modelled(coder_.forecast(coded_at), coded_at);
  total = {total.bits + added_bits_, total.error * error_factor_};
  if (noise <= 0)
    return {total.bits + static_cast<double>(tile_.rest.count) * tile_.stretch.type.width(), 0};
  if (noise < coded_at) {
    const double bound = kBoundInDeviations * std::max(noise, kAlmostLossless * usual_grain_);
    total = after_corrections(total, tile_.rest.count, bound / coded_at);
  }
  const double finer = std::min(coded_at / noise, 0x1p200);
  return {total.bits, total.error * finer * finer};
}

void FieldModel::measure(double noise) const {
  measured_at_ = noise = within_reach(noise);
  if (!rehearses_) return coder_.measure(noise, progress_);
  const Stretch& stretch = tile_.stretch;
  const fields::Doubles values(stretch.count);
  const double error = coder_.rehearse(noise, values.data(), progress_).error;
  const Forecast expected = modelled({0, error}, noise);
  std::vector<uint8_t> results(size_t{stretch.count} * stretch.type.bytes());
  stretch.type.narrow(values.data(), stretch.count, results.data());
  Writer writer;
  write_finish(writer, tile_, noise, results.data(), progress_);
  const double norm = Errors(stretch, tile_.missing, results.data()).norm / noise;
  added_bits_ = 8 * static_cast<double>(writer.bytes().size()) - expected.bits;
  error_factor_ = norm > 0 && expected.error > 0 ? norm * norm / expected.error : 1;
}

void FieldModel::write(double noise, Writer& writer, PlaneWriter& planes, uint8_t* results) const {
  const fields::Doubles values(tile_.stretch.count);
  coder_.write(noise, writer, planes, values.data(), progress_);
  tile_.stretch.type.narrow(values.data(), tile_.stretch.count, results);
}

}  // namespace ldgmrd::sources
