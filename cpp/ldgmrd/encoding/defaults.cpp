#include "ldgmrd/encoding/defaults.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/encoding/beta_table.h"
#include "ldgmrd/encoding/shannon_bound.h"
#include "ldgmrd/encoding/soft/wave_window.h"
#include "ldgmrd/encoding/weights/weight_scale.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd {
namespace {

// The randomized rule is flat in β from about here on, as a multiple of the hard rule's best.
constexpr double kRandomizedMargin = 1.15;

// Away from the ends of a chain.
double nominal_rate(const Graph& graph) {
  return static_cast<double>(graph.bits_per_position()) / graph.checks_per_position();
}

// The harmonic mean: the checks of low degree decide where BP stops converging.
double typical_degree(const Graph& graph) {
  const std::vector<uint32_t>& offsets = graph.data().offsets;
  double rows = 0;
  double inverses = 0;
  for (size_t row = 1; row < offsets.size(); ++row) {
    if (offsets[row] == offsets[row - 1]) continue;
    rows += 1;
    inverses += 1.0 / (offsets[row] - offsets[row - 1]);
  }
  return rows > 0 ? rows / inverses : 1;
}

// Between value(k) and value(k + 1), linearly in the logarithm of `at`.
template <size_t Count, class Value>
double between_knots(const double (&knots)[Count], double at, const Value& value) {
  at = std::clamp(at, knots[0], knots[Count - 1]);
  size_t k = 0;
  while (at > knots[k + 1]) ++k;
  const double part = portable::log(at / knots[k]) / portable::log(knots[k + 1] / knots[k]);
  return value(k) * (1 - part) + value(k + 1) * part;
}

using BetaRow = double[std::size(kBetaRates)];

// `rows` has one for each of kBetaDegrees.
double measured_factor(const BetaRow* rows, double degree, double rate) {
  return between_knots(kBetaDegrees, degree, [&](size_t row) {
    return between_knots(kBetaRates, rate, [&](size_t column) { return rows[row][column]; });
  });
}

double decimation_factor(const Graph& graph, Rule rule) {
  const double degree = typical_degree(graph);
  const double hard = between_knots(kBetaCouplings, graph.chain().coupling, [&](size_t k) {
    return measured_factor(kHardFactors + k * std::size(kBetaDegrees), degree, nominal_rate(graph));
  });
  return rule == Rule::hard ? hard : std::min(1.0, kRandomizedMargin * hard);
}

// The method's best β on this graph, over Shannon's.
double beta_factor(const Graph& graph, const Method& method) {
  if (const auto* knobs = std::get_if<Windowed>(&method)) {
    return decimation_factor(graph, knobs->rule);
  }
  if (const auto* knobs = std::get_if<Reference>(&method)) {
    return decimation_factor(graph, knobs->rule);
  }
  if (!std::holds_alternative<Soft>(method) || is_tuned(graph.data().family) || travels(graph))
    return 1;
  return measured_factor(kSoftFactors, typical_degree(graph), nominal_rate(graph));
}

double shannon_beta_of(const Graph& graph, const double* weights, const Progress& progress) {
  // It is infinite at rate 1. Tuned codes above this rate are built around one of it.
  const double highest =
      (graph.data().family == Family::uneven ? kUnevenRates : kDesignRates).back() / 1000.0;
  double rate = nominal_rate(graph);
  std::vector<double> dry;
  double counted = 0;
  if (weights != nullptr) {
    const Wetness wetness(graph, weights, progress);
    dry.reserve(graph.source_bits());
    for (uint32_t a = 0; a < graph.source_bits(); ++a) {
      if (wetness.is_wet(weights[a])) continue;
      dry.push_back(weights[a]);
      counted += weights[a] > 0 ? 1 : 0;
    }
    // Each wet bit takes one code bit, and the others share what is left.
    const auto left = static_cast<double>(dry.size());
    const double wet = graph.source_bits() - left;
    if (wet > 0) rate = std::max(rate * graph.source_bits() - wet, 1.0) / std::max(left, 1.0);
  }
  if (counted == 0) dry.assign(1, counted = 1);
  rate = std::min(rate, highest * (counted / static_cast<double>(dry.size())));
  return ShannonBound(dry.data(), dry.size(), progress).at(rate, progress).beta;
}

// So that the last digits of a search cannot change the code bits.
double to_four_digits(double value) {
  char digits[32];
  std::snprintf(digits, sizeof digits, "%.4g", value);
  return std::strtod(digits, nullptr);
}

}  // namespace

Method default_method(const Graph& graph) {
  if (graph.lifted()) return Soft{};
  const Family family = graph.data().family;
  const bool coupled = graph.chain().positions > 1 && graph.chain().coupling > 1;
  if (coupled || family == Family::poisson || family == Family::regular) return Windowed{};
  return Soft{};
}

double default_beta(const Graph& graph, const Method& method, const double* weights,
                    Progress progress) {
  const FloatMode mode(FloatMode::Denormals::keep);
  return to_four_digits(beta_factor(graph, method) * shannon_beta_of(graph, weights, progress));
}

}  // namespace ldgmrd
