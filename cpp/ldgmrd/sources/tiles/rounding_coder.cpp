#include "ldgmrd/sources/tiles/rounding_coder.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/entropy/short_numbers.h"
#include "ldgmrd/sources/tiles/sample_costs.h"

namespace ldgmrd::sources {
namespace {

constexpr int kTriedOrigins = 8;
constexpr double kClearSaving = 0.97;  // of the bits, which chance in the sample could not give
constexpr double kRoundingHeadBits = 120;

// A point of the grid, and the bits of each value.
std::pair<double, double> best_origin(const MarkedTile& tile, const ErrorBound& bound) {
  const double range = tile.greatest() - tile.least();
  if (range <= 2 * bound.size()) return {tile.least() + range / 2, 0};
  const double median = tile.stretch.type.value_of_rank(tile.sample[tile.sample.size() / 2]);
  const double step = 2 * bound.reach();
  std::pair best{median, grid_cost(tile, median, step).bits};
  double to_beat = kClearSaving * best.second;
  // The first of these ends a cell at the least value.
  const double aligned = median - std::fmod(median - tile.least(), step) + bound.size();
  for (int k = 0; k < kTriedOrigins; ++k) {
    const double origin = aligned - k * step / kTriedOrigins;
    const double bits = grid_cost(tile, origin, step).bits;
    if (bits < to_beat) best = {origin, to_beat = bits};
  }
  return best;
}

void move_from(uint64_t origin, const Stride& stride, const std::vector<int64_t>& steps,
               const NumberType type, uint32_t count, const uint8_t* holes, uint8_t* results) {
  constexpr int64_t kTabled = 512;
  const Ranks finite = type.finite_ranks();
  const auto point = [&](int64_t step) {
    return step == 0 ? origin : stride.moved(origin, step, finite);
  };
  const int64_t reach = std::min<int64_t>(kTabled, count / 4);
  std::vector<uint64_t> near;
  for (int64_t step = -reach; step < reach; ++step) near.push_back(point(step));
  const int64_t* next = steps.data();
  for (uint32_t place = 0; place < count; ++place) {
    if (holes != nullptr && holes[place] != 0) continue;
    const int64_t step = *next++;
    type.store(results, place, step >= -reach && step < reach ? near[step + reach] : point(step));
  }
}

// Its forecasts are right where the values fill many cells, and elsewhere too high.
class RoundingModel : public Model, public Design {
 public:
  explicit RoundingModel(const MarkedTile& tile, double bound)
      : tile_(tile),
        bound_(bound),
        coarsest_(bound / kBoundInDeviations),
        least_bits_(rounded_bits(tile, {tile.stretch.type, bound})) {}

  Forecast forecast(double noise) const override {
    const double finer = coarsest_ / std::clamp(noise, 0x1p-60 * coarsest_, coarsest_);
    const double error = noise > coarsest_ ? (coarsest_ / noise) * (coarsest_ / noise) : 1;
    return {least_bits_ + tile_.rest.count * portable::log(finer) / kLn2, tile_.rest.count * error};
  }
  void write(const Stretch& stretch, double noise, Writer& writer, PlaneWriter& /*planes*/,
             uint8_t* results) const override {
    write_rounded(writer, tile_, {stretch.type, std::min(bound_, kBoundInDeviations * noise)},
                  results);
  }

  std::unique_ptr<Design> design(double /*noise*/, int /*effort*/) const override {
    return std::make_unique<RoundingModel>(*this);
  }
  double noise_at_rate(double rate) const override {
    return coarsest_ * portable::exp(kLn2 * std::min(0.0, least_bits_ / tile_.rest.count - rate));
  }
  double noise_at_error(double error) const override { return error; }
  double coarsest_noise() const override { return coarsest_; }
  double least_lossless_bits() const override { return HUGE_VAL; }
  void thin() override {}

 private:
  const MarkedTile& tile_;
  double bound_;
  double coarsest_;
  double least_bits_;
};

}  // namespace

MarkedTile without_coarse_values(MarkedTile tile, const ErrorBound& bound) {
  const NumberType type = tile.stretch.type;
  const double coarse = 2 * Stride(type, bound, tile.least(), tile.greatest()).coarse_size();
  const Ranks ends = tile.rest.ends;
  const bool low = tile.least() <= -coarse;
  const bool high = tile.greatest() >= coarse;
  if (low) tile.marks.keep(tile.stretch, {ends.low, type.rank(type.nearest(-coarse))});
  if (high) tile.marks.keep(tile.stretch, {type.rank(type.nearest(coarse)), ends.high});
  if (low || high) tile.finish_marks();
  return tile;
}

double rounded_bits(const MarkedTile& tile, const ErrorBound& bound) {
  return kRoundingHeadBits + best_origin(tile, bound).second * tile.rest.count;
}

void write_rounded(Writer& writer, const MarkedTile& tile, const ErrorBound& bound,
                   uint8_t* results) {
  const Stretch& stretch = tile.stretch;
  const NumberType type = stretch.type;
  const uint8_t* holes = tile.marks.holes();
  const uint64_t origin = type.nearest(best_origin(tile, bound).first);
  const Stride stride(type, bound, tile.least(), tile.greatest());
  std::vector<int64_t> steps;
  steps.reserve(tile.rest.count);
  for (uint32_t place = 0; place < stretch.count; ++place) {
    if (holes == nullptr || holes[place] == 0)
      steps.push_back(stride.steps(origin, type.load(stretch.data, place)));
  }
  write_short(writer, type, origin);
  stride.write(writer);
  write_integers(writer, steps);
  move_from(origin, stride, steps, type, stretch.count, holes, results);
}

void read_rounded(Reader& reader, const NumberType& type, uint32_t count, const uint8_t* holes,
                  uint8_t* results) {
  const uint64_t origin = read_short(reader, type);
  if (!std::isfinite(type.value(origin))) invalid("a grid's origin is not finite");
  const Stride stride = Stride::read(reader, type);
  std::vector<int64_t> steps(holes == nullptr ? count : std::count(holes, holes + count, 0));
  read_integers(reader, steps);
  move_from(origin, stride, steps, type, count, holes, results);
}

std::unique_ptr<Model> model_of_rounding(const MarkedTile& tile) {
  return std::make_unique<RoundingModel>(tile, tile.bound ? tile.bound->size() : 0);
}

}  // namespace ldgmrd::sources
