#include "ldgmrd/sources/control/smallest_tile.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "ldgmrd/sources/control/way_choice.h"
#include "ldgmrd/sources/fields/tune.h"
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
constexpr double kNoiseStride = 1.3;
constexpr int kNoisesTried[] = {1, 2, 3, 3, 4, 5, 6, 7, 8};  // by effort

struct Candidate {
  double bits;  // as forecast
  std::function<CodedBlock()> encode;
};

// Walks from a noise that was measured in the direction that saves bits, in growing strides.
double cheapest_noise(const FieldModel& field, double start, int effort) {
  double best = start;
  double least = HUGE_VAL;
  double stride = kNoiseStride;
  double next = start;
  for (int tried = 0; tried < TUNE(tries, kNoisesTried[effort - 1]); ++tried) {
    if (tried > 0) field.measure(next);
    const double bits = field.forecast(next).bits;
    if (TUNE(trace, 0)) std::printf("  %.3f: %.0f\n", next / start, bits / 8);
    if (bits < least) {
      if (tried > 1) stride *= std::sqrt(stride);
      least = bits;
      best = next;
    } else {
      stride = 1 / (tried > 1 ? std::sqrt(stride) : stride);
    }
    next = best * stride;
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

Candidate as_a_field(MarkedTile marked, double reach, const Coding& coding) {
  const auto tile = std::make_shared<const MarkedTile>(std::move(marked));
  const auto field = std::make_shared<FieldModel>(*tile, coding.effort, false, coding.progress);
  const double start = TUNE(start, 0.6) * reach;
  field->measure(start);
  return {tile->marks.bits() + field->forecast(start).bits, [tile, field, start, &coding] {
            const double noise = cheapest_noise(*field, start, coding.effort);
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
  if (!stretch.shape.empty()) {
    candidates.push_back({marks + least_patch_bits(tile.unmarked()), [&] {
                            return write_tile(tile, Way::patches, 0, coding,
                                              [&](Writer& writer, PlaneWriter&, uint8_t* results) {
                                                write_patches(writer, tile.unmarked(), results);
                                              });
                          }});
  }
  if (may_be_a_field(tile) && tile.greatest() - tile.least() > 2 * bound.size()) {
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
    if (TUNE(trace, 0))
      std::printf("  candidate %.0f: %zu\n", candidate.bits / 8, block.bytes.size());
    if (!best || block.bytes.size() < best->bytes.size()) best = std::move(block);
    coding.progress = progress.part(0);
  }
  return std::move(*best);
}

}  // namespace ldgmrd::sources
