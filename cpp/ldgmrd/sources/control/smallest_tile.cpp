#include "ldgmrd/sources/control/smallest_tile.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "ldgmrd/sources/control/cheapest_noise.h"
#include "ldgmrd/sources/control/way_choice.h"
#include "ldgmrd/sources/marks/ringing_values.h"
#include "ldgmrd/sources/palettes/palette_choice.h"
#include "ldgmrd/sources/tiles/field_model.h"
#include "ldgmrd/sources/tiles/patch_coder.h"
#include "ldgmrd/sources/tiles/rounding_coder.h"
#include "ldgmrd/sources/tiles/sample_costs.h"

namespace ldgmrd::sources {
namespace {

constexpr double kSpikeInBounds = 16;
// A way is tried unless its forecast is this many times the best size so far, or this many bits a
// value above it.
constexpr double kHopeless = 1.08;
constexpr double kHopelessRate = 0.6;
constexpr double kForecastSlackBits = 256;
constexpr double kNoiseOfValues = 2.5;    // over the bound
constexpr double kUnbeatenLevelStep = 3;  // over the bound: no field of the values is smaller then
constexpr int kLastEffortOfRounding = 2;

double doubted(double bits, double count) {
  return std::min(kHopeless * bits, bits + kHopelessRate * count) + kForecastSlackBits;
}

CodedBlock smallest_of(const Job& job, const Stretch& stretch, bool lossless, bool may_index,
                       const Progress& progress);

struct Candidate {
  double bits;  // as forecast
  std::function<CodedBlock()> encode;
};

// How many tries there will be is not known, so each reports a share of the work that is left.
class Tries {
 public:
  Tries(const Job& job, const Progress& progress) : job_(job), progress_(progress) {}

  const Job& job() const { return job_; }
  int effort() const { return job_.effort; }
  Progress silent() const { return progress_.part(0); }
  void measure(const FieldModel& field, double noise) {
    field.measure(noise);
    progress_.advance(take(kShareOfAMeasurement));
  }
  Coding coding() { return {job_.seed, job_.effort, progress_.part(take(kShareOfACode))}; }
  void finish() { progress_.advance(take(1)); }

 private:
  static constexpr double kShareOfAMeasurement = 0.12;
  static constexpr double kShareOfACode = 0.7;

  double take(double share) { return share * std::exchange(left_, (1 - share) * left_); }

  const Job& job_;
  Progress progress_;
  double left_ = 1;
};

Candidate as_rounded(const MarkedTile& whole, const ErrorBound& bound, Tries& tries) {
  const auto tile = std::make_shared<const MarkedTile>(without_coarse_values(whole, bound));
  return {tile->marks.bits() + (tile->rest.count > 0 ? rounded_bits(*tile, bound) : 0),
          [tile, &bound, &tries] {
            return write_tile(*tile, Way::rounded, 0, tries.coding(),
                              [&](Writer& writer, PlaneWriter&, uint8_t* results) {
                                write_rounded(writer, *tile, bound, results);
                              });
          }};
}

Candidate as_patches(const MarkedTile& tile, Tries& tries) {
  return {tile.marks.bits() + patch_bits(tile), [&] {
            return write_tile(tile, Way::patches, 0, tries.coding(),
                              [&](Writer& writer, PlaneWriter&, uint8_t* results) {
                                write_patches(writer, tile.unmarked(), results);
                              });
          }};
}

// Where rows or columns differ in scale, which rounding does not know.
Candidate as_corrected_values(const std::shared_ptr<MarkedTile>& tile, double reach, Tries& tries) {
  const double noise = kNoiseOfValues * reach;
  const auto model = std::make_shared<const TileModel>(tile);
  const std::shared_ptr<const Design> design = model->design(noise, tries.effort());
  // It is slow, so it is tried only if it promises a gain.
  const double bits = design->forecast(noise).bits;
  return {doubted(bits, tile->stretch.count),
          [model, design, noise, &tries] { return model->encode(*design, noise, tries.coding()); }};
}

Candidate as_a_field(MarkedTile marked, double reach, Tries& tries) {
  const auto tile = std::make_shared<const MarkedTile>(std::move(marked));
  const auto field = std::make_shared<FieldModel>(*tile, tries.effort(), false, tries.silent());
  const double usual = CheapestNoise::kUsual * reach;
  field->noise_at_error(usual);  // which grows its tree, and can be stopped
  const CheapestNoise cheapest(field->forecast(usual).bits / tile->rest.count, tries.effort());
  const auto bits_at = [=, &tries](double share) {
    if (cheapest.searches()) tries.measure(*field, share * reach);
    return field->forecast(share * reach).bits;
  };
  const double bits = bits_at(cheapest.start());
  return {tile->marks.bits() + bits, [=, &tries] {
            const double noise = reach * cheapest.find(bits, bits_at);
            return write_tile(*tile, Way::field, noise, tries.coding(),
                              [&](Writer& writer, PlaneWriter& planes, uint8_t* results) {
                                field->write(noise, writer, planes, results);
                              });
          }};
}

CodedBlock indexed_tile(const Job& job, const MarkedTile& tile, const PaletteChoice& choice,
                        const Indexing& indexing, const Progress& progress) {
  const std::vector<uint32_t> indices = choice.indices(indexing);
  Rules rules;
  for (size_t k = 0; k < indexing.palette.loose.size(); ++k) rules.missing.push_back(k);
  Stretch inner = tile.stretch;
  inner.type = index_type();
  inner.data = reinterpret_cast<const uint8_t*>(indices.data());
  inner.rules = &rules;
  return write_indexed_tile(tile, smallest_of(job, inner, true, false, progress), indexing.palette,
                            choice.results(indexing).data());
}

// It is coded at once, so that its models are gone before those of the other ways are made.
Candidate as_indices(const MarkedTile& tile, const PaletteChoice& choice, Tries& tries) {
  const std::vector<Indexing>& all = choice.indexings();
  Job hurried = tries.job();
  hurried.effort = 1;
  const auto rough_size = [&](const Indexing& indexing) {
    return indexed_tile(hurried, tile, choice, indexing, tries.silent()).bytes.size();
  };
  const Indexing& best = *std::min_element(
      all.begin(), all.end(),
      [&](const Indexing& a, const Indexing& b) { return rough_size(a) < rough_size(b); });
  CodedBlock block = indexed_tile(tries.job(), tile, choice, best, tries.coding().progress);
  const double bits = 8 * static_cast<double>(block.bytes.size());
  return {bits, [block = std::move(block)] { return block; }};
}

CodedBlock least_of(std::vector<Candidate> candidates, Tries& tries) {
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.bits < b.bits; });
  CodedBlock best{};
  for (Candidate& candidate : candidates) {
    const double least = best.count > 0 ? 8 * static_cast<double>(best.bytes.size()) : HUGE_VAL;
    if (candidate.bits > doubted(least, best.count)) break;
    CodedBlock block = std::exchange(candidate.encode, {})();
    if (best.count == 0 || block.bytes.size() < best.bytes.size()) best = std::move(block);
  }
  tries.finish();
  return best;
}

CodedBlock smallest_of(const Job& job, const Stretch& stretch, bool lossless, bool may_index,
                       const Progress& progress) {
  const auto shared = std::make_shared<MarkedTile>(stretch, lossless);
  const MarkedTile& tile = *shared;
  Tries tries(job, progress);
  const auto as_values = [&] {
    const TileModel model(shared);
    progress.poll();
    const std::unique_ptr<Design> design = model.design(0, job.effort);
    progress.poll();
    return model.encode(*design, 0, tries.coding());
  };
  if (tile.sample.empty() || !tile.bound) return least_of({{0, as_values}}, tries);

  const ErrorBound& bound = *tile.bound;
  const double marks = tile.marks.bits();
  const double reach = std::max(bound.reach(), tile.usual_grain() / 2);
  std::vector<Candidate> candidates{{marks + memoryless_bits(tile), as_values}};
  double level_step = 0;
  if (may_index && may_be_a_field(tile)) {
    if (const PaletteChoice choice(tile); !choice.indexings().empty()) {
      candidates.push_back(as_indices(tile, choice, tries));
      level_step = choice.indexings()[0].palette.grid.step;
    }
  }
  if (bound.size() > 0) candidates.push_back(as_rounded(tile, bound, tries));
  const bool varies = tile.greatest() - tile.least() > 2 * bound.size();
  if (varies && bound.size() > kLeastCodedRange && stretch.shape.empty() &&
      job.effort > kLastEffortOfRounding) {
    candidates.push_back(as_corrected_values(shared, bound.reach(), tries));
  }
  if (!stretch.shape.empty()) candidates.push_back(as_patches(tile, tries));
  if (varies && may_be_a_field(tile) && level_step < kUnbeatenLevelStep * reach) {
    MarkedTile smooth = tile;
    mark_spikes(smooth, kSpikeInBounds * reach, HUGE_VAL);
    std::optional<MarkedTile> drier = without_frequent_value(smooth);
    if (may_be_a_field(smooth)) candidates.push_back(as_a_field(std::move(smooth), reach, tries));
    if (drier && may_be_a_field(*drier))
      candidates.push_back(as_a_field(std::move(*drier), reach, tries));
  }
  return least_of(std::move(candidates), tries);
}

}  // namespace

CodedBlock smallest_tile(const Job& job, const Stretch& stretch, bool lossless,
                         const Progress& progress) {
  return smallest_of(job, stretch, lossless, true, progress);
}

}  // namespace ldgmrd::sources
