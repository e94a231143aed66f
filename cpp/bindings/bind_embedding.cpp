// ldgmrd._core.embedding
#include <pybind11/stl.h>

#include <limits>

#include "bind.h"
#include "ldgmrd/encoding/method.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/tuned_design.h"
#include "ldgmrd/syndromes/embed.h"

namespace ldgmrd::bindings {
namespace {

ChangeCosts to_change_costs(const Array<double>& up, const Array<double>& down) {
  require(up.size() == down.size(), "the costs differ in number");
  return {up.data(), down.data(), std::numeric_limits<double>::infinity()};
}

size_t capacity_of_cover(const Array<double>& up, const Array<double>& down, uint64_t seed,
                         const py::object& report) {
  const ChangeCosts costs = to_change_costs(up, down);
  const auto count = static_cast<size_t>(up.size());
  return run_released(
      report, [&](Monitor& monitor) { return embedding_capacity(count, costs, seed, monitor); });
}

Array<int8_t> steps_for_message(const Array<uint8_t>& low_bytes, const Array<uint8_t>& message,
                                const Array<double>& up, const Array<double>& down, uint64_t seed,
                                int effort, unsigned threads, const py::object& report) {
  require(low_bytes.size() == up.size(), "the elements and their costs differ in number");
  const ChangeCosts costs = to_change_costs(up, down);
  const auto count = static_cast<size_t>(up.size());
  const std::vector<uint8_t> bytes = to_vector(message);
  return to_array(run_released(report, [&](Monitor& monitor) {
    return embedding_steps(low_bytes.data(), count, bytes, costs, {seed, effort, threads}, monitor);
  }));
}

Array<uint8_t> message_in_cover(const Array<uint8_t>& low_bytes, uint64_t seed,
                                const py::object& report) {
  const auto count = static_cast<size_t>(low_bytes.size());
  return to_array(run_released(report, [&](Monitor& monitor) {
    return extract_from_low_bytes(low_bytes.data(), count, seed, monitor);
  }));
}

// For the design program: the reconstruction after one run at β = 1, with no error mended.
Array<uint8_t> try_uneven_design(uint32_t code_bits, const DegreeShares& shares,
                                 const SoftSchedule::Coordinates& coordinates, double edge_updates,
                                 const Array<uint8_t>& source, const Array<double>& weights,
                                 uint64_t seed) {
  require(source.size() == weights.size(), "the source bits and weights differ in number");
  const auto count = static_cast<uint32_t>(source.size());
  const Graph graph = tuned_with(count, code_bits, shares, seed, {}, Family::uneven);
  const auto sweeps = static_cast<uint32_t>(edge_updates / static_cast<double>(graph.edges()));
  const Soft method{sweeps, 1, SoftSchedule::from_coordinates(coordinates)};
  const Block block{source.data(), weights.data(), 1, seed};
  const Encoded encoded = run_method({graph, {block}, 5, 1, {}}, method).front();
  std::vector<uint8_t> reconstruction(count);
  decode(graph, encoded.bits.data(), reconstruction.data());
  return to_array(std::move(reconstruction));
}

}  // namespace

void bind_embedding(py::module_& core) {
  py::module_ module = core.def_submodule("embedding");
  module.attr("MAX_ELEMENTS") = kMaxCoverElements;
  module.def("capacity", &capacity_of_cover);
  module.def("steps", &steps_for_message);
  module.def("extract", &message_in_cover);
  module.def("tuned_uneven", [](uint32_t bits, double rate, uint64_t seed, uint32_t edition) {
    return run_released(py::none(), [&](Monitor& monitor) {
      return tuned_uneven(bits, rate, seed, edition, monitor);
    });
  });
  module.def("try_design", &try_uneven_design);
}

}  // namespace ldgmrd::bindings
