#include <pybind11/stl.h>

#include <algorithm>
#include <optional>

#include "bind.h"
#include "ldgmrd/bp/belief_propagation.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/encoding/weights/weight_scale.h"

namespace ldgmrd::bindings {
namespace {

using Weights = std::optional<Array<double>>;

// `weights` has one row for all blocks, or a row for each.
std::vector<Block> to_blocks(const Graph& graph, const Array<uint8_t>& sources,
                             const Weights& weights, double beta, uint64_t seed) {
  const size_t width = graph.source_bits();
  const size_t count = count_rows(sources, width);
  const size_t weight_rows = weights ? count_rows(*weights, width) : 1;
  require(weight_rows == 1 || weight_rows == count, "the sources and weights differ in number");
  std::vector<Block> blocks;
  blocks.reserve(count);
  for (size_t b = 0; b < count; ++b) {
    blocks.push_back({sources.data() + b * width,
                      weights ? weights->data() + b % weight_rows * width : nullptr, beta, seed});
  }
  return blocks;
}

py::tuple encode_blocks(const Graph& graph, const Array<uint8_t>& sources, const Weights& weights,
                        std::optional<double> beta, uint64_t seed,
                        const std::optional<Method>& method, int effort, unsigned threads,
                        const py::object& report) {
  const std::vector<Block> blocks =
      to_blocks(graph, sources, weights, beta.value_or(kOpenBeta), seed);
  const std::vector<Encoded> results = run_released(report, [&](Monitor& monitor) {
    return encode(graph, blocks, {method, effort, threads}, monitor);
  });
  Array<uint8_t> bits({results.size(), size_t{graph.code_bits()}});
  uint8_t* out = bits.mutable_data();
  std::vector<double> betas;
  std::vector<uint8_t> races;
  std::vector<double> convergence;
  std::vector<uint32_t> order;
  for (const Encoded& result : results) {
    out = std::copy(result.bits.begin(), result.bits.end(), out);
    betas.push_back(result.beta);
    races.push_back(static_cast<uint8_t>(result.elimination));
    if (result.rounds == 0) continue;
    order.insert(order.end(), result.order.begin(), result.order.end());
    convergence.push_back(static_cast<double>(result.converged_rounds) /
                          static_cast<double>(result.rounds));
  }
  return py::make_tuple(bits, to_array(std::move(convergence)), to_array(std::move(order)),
                        to_array(std::move(betas)), to_array(std::move(races)));
}

py::tuple propagate(const Graph& graph, const Array<uint8_t>& source, const Weights& weights,
                    double beta, uint64_t seed, double tolerance, uint32_t max_iterations,
                    double noise, const Array<int8_t>& fixed, const py::object& report) {
  const Block block = to_blocks(graph, source, weights, beta, seed).front();
  require(fixed.size() == graph.code_bits(), "fixed must have an entry for each code bit");
  Beliefs beliefs = run_released(report, [&](Monitor& monitor) {
    return belief_propagation(graph, block, {tolerance, max_iterations, noise, fixed.data()},
                              monitor);
  });
  return py::make_tuple(to_array(std::move(beliefs.biases)), beliefs.converged, beliefs.iterations);
}

py::tuple enumerate(const Graph& graph, const Array<uint8_t>& source, const Weights& weights,
                    double beta, const py::object& report) {
  const Block block = to_blocks(graph, source, weights, beta, 0).front();
  ExactMarginals exact = run_released(
      report, [&](Monitor& monitor) { return exact_marginals(graph, block, monitor); });
  return py::make_tuple(to_array(std::move(exact.marginals)), exact.log_partition,
                        exact.mean_distortion);
}

py::tuple scaled_row(const Graph& graph, const Array<double>& weights) {
  require(weights.size() == graph.source_bits(), "weights must be one row");
  ScaledWeights scaled = run_released(
      py::none(), [&](Monitor& monitor) { return scale_weights(graph, weights.data(), monitor); });
  return py::make_tuple(to_array(std::move(scaled.weights)), scaled.scale);
}

Rule to_rule(bool randomized) { return randomized ? Rule::randomized : Rule::hard; }

}  // namespace

void bind_encoding(py::module_& module) {
  module.attr("MAX_FACTOR") = kLargestFactor;
  module.attr("MAX_EXACT_BITS") = kMaxExactBits;

  py::class_<Windowed>(module, "Windowed")
      .def(
          py::init([](bool randomized, double fraction, double doubt, uint32_t window,
                      uint32_t candidates, uint32_t sweeps, uint32_t max_sweeps, double tolerance) {
            return Windowed{to_rule(randomized), fraction, doubt,      window,
                            candidates,          sweeps,   max_sweeps, tolerance};
          }));
  py::class_<Reference>(module, "Reference")
      .def(py::init([](bool randomized, double tolerance, uint32_t max_iterations,
                       bool blind_anywhere, bool reset_messages) {
        return Reference{to_rule(randomized), tolerance, max_iterations, blind_anywhere,
                         reset_messages};
      }));
  py::class_<Soft>(module, "Soft")
      .def(py::init([](uint32_t sweeps, uint32_t tries,
                       const std::optional<SoftSchedule::Coordinates>& coordinates) {
        Soft method{sweeps, tries};
        if (coordinates) method.schedule = SoftSchedule::from_coordinates(*coordinates);
        return method;
      }))
      .def(py::init([](uint32_t sweeps, uint32_t tries, const SoftSchedule::WaveCoordinates& wave) {
        return Soft{sweeps, tries, SoftSchedule::from_wave_coordinates(wave)};
      }));
  py::class_<Exact>(module, "Exact").def(py::init<>());
  py::class_<Elimination>(module, "Elimination").def(py::init<uint32_t, uint32_t>());

  module.def("encode", &encode_blocks);
  module.def("default_is_soft", [](const Graph& graph) {
    return std::holds_alternative<Soft>(default_method(graph));
  });
  module.def("scale_weights", &scaled_row);
  module.def("belief_propagation", &propagate);
  module.def("exact_marginals", &enumerate);
}

}  // namespace ldgmrd::bindings
