#include "ldgmrd/encoding/better_of_two.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/pairwise_sum.h"
#include "ldgmrd/encoding/elimination/spare_bits.h"
#include "ldgmrd/encoding/shannon_bound.h"
#include "ldgmrd/encoding/weights/any_weights.h"
#include "ldgmrd/encoding/weights/weight_rows.h"
#include "ldgmrd/encoding/weights/weight_scale.h"
#include "ldgmrd/encoding/weights/wet_checks.h"
#include "ldgmrd/graph/decode.h"

namespace ldgmrd {
namespace {

// With no check below this degree, BP loses at every rate, and takes far longer.
constexpr uint32_t kHopelessDegree = 32;
// Elimination does at best as well as a perfect code with this share of its spare bits, and as many
// more bits as it can search.
constexpr double kSpareBitYield = 0.92;

bool hopeless_for_bp(const Graph& graph) {
  const std::vector<uint32_t>& offsets = graph.data().offsets;
  for (size_t row = 1; row < offsets.size(); ++row) {
    const uint32_t degree = offsets[row] - offsets[row - 1];
    if (degree > 0 && degree < kHopelessDegree) return false;
  }
  return offsets.back() > 0;
}

// In the caller's units. Each weight is divided first, so that the sum cannot overflow.
double weighted_distortion(const Graph& graph, const Block& block, const Encoded& encoded,
                           const Progress& progress) {
  const std::vector<uint8_t> wrong = errors_of(graph, encoded.bits.data(), block.source, progress);
  const double checks = graph.source_bits();
  if (block.weights == nullptr) {
    return static_cast<double>(std::count(wrong.begin(), wrong.end(), 1)) / checks;
  }
  return pairwise_sum(0, wrong.size(),
                      [&](size_t a) { return wrong[a] != 0 ? block.weights[a] / checks : 0; });
}

// About the least distortion that elimination reaches on a random source.
double elimination_forecast(const Graph& graph, const double* weights, const Progress& progress) {
  const uint32_t checks = graph.source_bits();
  ScaledWeights finite = scale_weights(graph, weights, progress);
  for (double& weight : finite.weights) weight = std::min<double>(weight, checks);
  const SpareBits spare = choose_spare_bits(graph, {nullptr, finite.data()}, progress);

  const Block given{nullptr, weights};
  std::vector<double> lightest(checks);
  std::vector<double> left_out;
  for (uint32_t a = 0; a < checks; ++a) {
    lightest[a] = given.weight(a);
    if (spare.left_out[a] != 0) left_out.push_back(given.weight(a));
  }
  const uint32_t dropped = checks - std::min(checks, graph.code_bits());
  std::nth_element(lightest.begin(), lightest.begin() + dropped, lightest.end());
  lightest.resize(dropped);
  const double plain = least_cost(std::move(lightest), kMaxExactBits, checks, progress);
  if (spare.bits.empty()) return plain;
  const double freedom = kSpareBitYield * static_cast<double>(spare.bits.size()) + kMaxExactBits;
  return std::min(plain, least_cost(std::move(left_out), freedom, checks, progress));
}

// The blocks on which elimination may cost less.
std::vector<size_t> beatable_blocks(const Batch& batch, const std::vector<double>& costs) {
  const Graph& graph = batch.graph;
  const Progress progress = batch.progress.part(0);
  const WeightRows rows(batch.blocks);
  std::vector<std::optional<double>> forecasts(rows.weights.size());
  std::optional<WetChecks> all_checks;
  // BP seldom finds a code word that is the source itself, and the test for one is quick.
  const auto is_code_word = [&](const Block& block) {
    if (graph.code_bits() > kMaxCoreBits) return false;
    if (!all_checks) {
      const std::vector<double> wet(graph.source_bits(), std::numeric_limits<double>::infinity());
      all_checks.emplace(graph, wet.data(), progress);
    }
    std::vector<uint8_t> bits(graph.code_bits());
    return all_checks->untie(block.source, bits, progress);
  };
  std::vector<size_t> beatable;
  for (size_t b = 0; b < costs.size(); ++b) {
    if (costs[b] == 0) continue;
    std::optional<double>& forecast = forecasts[rows.of_block[b]];
    if (!forecast) forecast = elimination_forecast(graph, batch.blocks[b].weights, progress);
    if (costs[b] > *forecast || is_code_word(batch.blocks[b])) beatable.push_back(b);
  }
  return beatable;
}

// Nothing if the matrix is too large.
std::optional<std::vector<Encoded>> try_elimination(Batch batch) {
  // A failure cancels its monitor for good, so this run has its own.
  double reported = 0;
  Monitor monitor([&reported, whole = batch.progress](double done) {
    whole.advance(done - std::exchange(reported, done));
  });
  const Progress whole = std::exchange(batch.progress, Progress(monitor));
  try {
    std::vector<Encoded> results = encode_any_weights(batch, Elimination{});
    whole.advance(1 - reported);
    return results;
  } catch (const CoreTooLarge&) {
    return std::nullopt;
  }
}

}  // namespace

std::vector<Encoded> better_of_two(const Batch& batch, const Method& bp) {
  const FloatMode mode(FloatMode::Denormals::keep);
  if (hopeless_for_bp(batch.graph)) {
    std::optional<std::vector<Encoded>> alone = try_elimination(batch);
    const Race race = alone ? Race::unopposed : Race::too_large;
    std::vector<Encoded> results = alone ? std::move(*alone) : encode_any_weights(batch, bp);
    for (Encoded& result : results) result.elimination = race;
    return results;
  }

  Batch half = batch;
  half.progress = batch.progress.part(0.5);
  std::vector<Encoded> results = encode_any_weights(half, bp);
  const auto cost = [&](size_t b, const Encoded& encoded) {
    return weighted_distortion(batch.graph, batch.blocks[b], encoded, batch.progress.part(0));
  };
  std::vector<double> costs(results.size());
  for (size_t b = 0; b < results.size(); ++b) costs[b] = cost(b, results[b]);
  const std::vector<size_t> beatable = beatable_blocks(batch, costs);
  if (beatable.empty()) return results;

  half.blocks.clear();
  for (const size_t b : beatable) half.blocks.push_back(batch.blocks[b]);
  std::optional<std::vector<Encoded>> rivals = try_elimination(half);
  for (size_t k = 0; k < beatable.size(); ++k) {
    const size_t b = beatable[k];
    if (rivals && cost(b, (*rivals)[k]) < costs[b]) {
      (*rivals)[k].beta = results[b].beta;
      results[b] = std::move((*rivals)[k]);
      results[b].elimination = Race::won;
    } else {
      results[b].elimination = rivals ? Race::lost : Race::too_large;
    }
  }
  return results;
}

}  // namespace ldgmrd
