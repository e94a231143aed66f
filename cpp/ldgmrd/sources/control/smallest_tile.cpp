#include "ldgmrd/sources/control/smallest_tile.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "ldgmrd/sources/control/way_choice.h"
#include "ldgmrd/sources/marks/ringing_values.h"
#include "ldgmrd/sources/tiles/field_model.h"
#include "ldgmrd/sources/tiles/patch_coder.h"
#include "ldgmrd/sources/tiles/rounding_coder.h"
#include "ldgmrd/sources/tiles/sample_costs.h"

namespace ldgmrd::sources {
namespace {

constexpr double kSpikeInBounds = 16;
// A way is tried unless its forecast is this many times the best size so far.
constexpr double kHopeless = 1.08;
constexpr double kForecastSlackBits = 256;
// A field's noise, over the bound. Where few errors are corrected it is best near the first of
// these, or at low rates near the second. Where the spectrum is all far above the bound, a coarser
// noise with corrections everywhere does better still.
constexpr double kUsualNoise = 0.62;
constexpr double kLowRateNoise = 1.2;
constexpr double kLowRate = 0.2;
constexpr double kFinestWorthTrying = 0.4;
constexpr double kNoiseLeap = 2.7;
constexpr double kNoiseOfValues = 2.5;
constexpr int kLastEffortOfRounding = 2;
constexpr int kNoisesTried[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};  // by effort

struct Candidate {
  double bits;  // as forecast
  std::function<CodedBlock()> encode;
};

// Leaps to coarser noises while that saves bits, and then halves the wider gap beside the best.
double cheapest_noise(const FieldModel& field, double start, double finest, int tries) {
  double below = finest;
  double best = start;
  double above = HUGE_VAL;
  double least = field.forecast(start).bits;
  for (int tried = 1; tried < tries; ++tried) {
    const double next = above == HUGE_VAL             ? kNoiseLeap * best
                        : above / best > best / below ? best * std::sqrt(above / best)
                                                      : best * std::sqrt(below / best);
    field.measure(next);
    const double bits = field.forecast(next).bits;
    if (bits < least) {
      (next > best ? below : above) = std::exchange(best, next);
      least = bits;
    } else {
      (next > best ? above : below) = next;
    }
  }
  return best;
}

Candidate as_rounded(const MarkedTile& whole, const ErrorBound& bound, const Coding& coding) {
  const auto tile = std::make_shared<const MarkedTile>(without_coarse_values(whole, bound));
  return {tile->marks.bits() + (tile->rest.count > 0 ? rounded_bits(*tile, bound) : 0),
          [tile, &bound, &coding] {
            return write_tile(*tile, Way::rounded, 0, coding,
                              [&](Writer& writer, PlaneWriter&, uint8_t* results) {
                                write_rounded(writer, *tile, bound, results);
                              });
          }};
}

// Where rows or columns differ in scale, which rounding does not know.
Candidate as_corrected_values(const std::shared_ptr<MarkedTile>& tile, double reach,
                              const Coding& coding) {
  const double noise = kNoiseOfValues * reach;
  const auto model = std::make_shared<const TileModel>(tile);
  const std::shared_ptr<const Design> design = model->design(noise, coding.effort);
  // It is slow, so it is tried only if it promises a gain.
  return {kHopeless * design->forecast(noise).bits + kForecastSlackBits,
          [model, design, noise, &coding] { return model->encode(*design, noise, coding); }};
}

Candidate as_a_field(MarkedTile marked, double reach, const Coding& coding) {
  const auto tile = std::make_shared<const MarkedTile>(std::move(marked));
  const auto field = std::make_shared<FieldModel>(*tile, coding.effort, false, coding.progress);
  field->noise_at_error(kUsualNoise * reach);  // which grows its tree, and can be stopped
  const double rate = field->forecast(kUsualNoise * reach).bits / tile->rest.count;
  const double start =
      reach * (kUsualNoise + (kLowRateNoise - kUsualNoise) * portable::exp(-rate / kLowRate));
  const int tries = kNoisesTried[coding.effort - 1];
  if (tries > 1) field->measure(start);
  return {tile->marks.bits() + field->forecast(start).bits, [=, &coding] {
            const double noise = cheapest_noise(*field, start, kFinestWorthTrying * reach, tries);
            return write_tile(*tile, Way::field, noise, coding,
                              [&](Writer& writer, PlaneWriter& planes, uint8_t* results) {
                                field->write(noise, writer, planes, results);
                              });
          }};
}

}  // namespace

CodedBlock smallest_tile(const Job& job, const Stretch& stretch, bool lossless,
                         const Progress& progress) {
  const auto shared = std::make_shared<MarkedTile>(stretch, lossless);
  const MarkedTile& tile = *shared;
  Coding coding{job.seed, job.effort, progress};
  const auto as_values = [&] {
    const TileModel model(shared);
    return model.encode(*model.design(0, job.effort), 0, coding);
  };
  if (tile.sample.empty() || !tile.bound) return as_values();

  const ErrorBound& bound = *tile.bound;
  const double marks = tile.marks.bits();
  const double entropy = tile.rest.count * sample_entropy(tile.sample, tile.rest.count);
  std::vector<Candidate> candidates{{marks + entropy, as_values}};
  if (bound.size() > 0) candidates.push_back(as_rounded(tile, bound, coding));
  const bool varies = tile.greatest() - tile.least() > 2 * bound.size();
  if (varies && bound.size() > kLeastCodedRange && stretch.shape.empty() &&
      job.effort > kLastEffortOfRounding) {
    candidates.push_back(as_corrected_values(shared, bound.reach(), coding));
  }
  if (!stretch.shape.empty()) {
    candidates.push_back({marks + least_patch_bits(tile.unmarked()), [&] {
                            return write_tile(tile, Way::patches, 0, coding,
                                              [&](Writer& writer, PlaneWriter&, uint8_t* results) {
                                                write_patches(writer, tile.unmarked(), results);
                                              });
                          }});
  }
  if (varies && may_be_a_field(tile)) {
    const double reach = std::max(bound.reach(), tile.usual_grain() / 2);
    MarkedTile smooth = tile;
    mark_spikes(smooth, kSpikeInBounds * reach, HUGE_VAL);
    std::optional<MarkedTile> drier = without_frequent_value(smooth);
    if (may_be_a_field(smooth)) candidates.push_back(as_a_field(std::move(smooth), reach, coding));
    if (drier && may_be_a_field(*drier))
      candidates.push_back(as_a_field(std::move(*drier), reach, coding));
  }

  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.bits < b.bits; });
  std::optional<CodedBlock> best;
  for (Candidate& candidate : candidates) {
    const double least = best ? 8 * static_cast<double>(best->bytes.size()) : HUGE_VAL;
    if (candidate.bits > kHopeless * least + kForecastSlackBits) break;
    CodedBlock block = std::exchange(candidate.encode, {})();
    if (!best || block.bytes.size() < best->bytes.size()) best = std::move(block);
    coding.progress = progress.part(0);
  }
  return std::move(*best);
}

}  // namespace ldgmrd::sources
