#include "ldgmrd/graph/graph.h"

#include <pybind11/stl.h>

#include "bind.h"
#include "ensemble_fields.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/neighbours.h"
#include "ldgmrd/graph/sample_graph.h"
#include "ldgmrd/graph/tuned.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd::bindings {
namespace {

using namespace py::literals;

Graph from_data(uint32_t source_bits, uint32_t code_bits, uint32_t lift,
                const Array<uint32_t>& offsets, const Array<uint32_t>& columns,
                const Array<uint8_t>& shifts, uint32_t positions, uint32_t coupling, bool ring,
                uint32_t family) {
  GraphData data{source_bits,
                 code_bits,
                 lift,
                 to_vector(offsets),
                 to_vector(columns),
                 to_vector(shifts),
                 {positions, coupling, ring},
                 static_cast<Family>(family)};
  return run_released(py::none(),
                      [&](Monitor& monitor) { return Graph(std::move(data), monitor); });
}

Array<uint8_t> decode_blocks(const Graph& graph, const Array<uint8_t>& bits) {
  const size_t blocks = count_rows(bits, graph.code_bits());
  Array<uint8_t> reconstruction({blocks, size_t{graph.source_bits()}});
  uint8_t* out = reconstruction.mutable_data();
  run_released(py::none(),
               [&](Monitor& monitor) { decode(graph, bits.data(), out, blocks, monitor); });
  return reconstruction;
}

py::tuple find_neighbours(const Graph& graph, const Array<uint32_t>& checks) {
  const std::vector<uint32_t> chosen = to_vector(checks);
  Neighbours found = run_released(
      py::none(), [&](Monitor& monitor) { return neighbours(graph, chosen, monitor); });
  return py::make_tuple(to_array(std::move(found.offsets)), to_array(std::move(found.bits)));
}

}  // namespace

void bind_graph(py::module_& module) {
  module.attr("MAX_BITS") = kMaxBits;
  module.attr("MAX_EDGES") = kMaxEdges;
  module.attr("MAX_TUNED_BITS") = kMaxTunedBits;
  module.attr("MAX_DEGREE") = Ensemble::kMaxDegree;
  module.attr("MAX_POSITIONS") = Ensemble::kMaxPositions;
  module.attr("TUNED_DEGREES") = py::cast(kTunedDegrees);
  module.attr("DESIGN_RATES") = py::cast(kDesignRates);
  module.attr("DESIGN_SIZES") = py::cast(kDesignSizes);

  py::class_<Graph>(module, "Graph")
      .def(py::init(&from_data), "source_bits"_a, "code_bits"_a, "lift"_a, "offsets"_a, "columns"_a,
           "shifts"_a, "positions"_a, "coupling"_a, "ring"_a, "family"_a)
      .def_property_readonly("source_bits", &Graph::source_bits)
      .def_property_readonly("code_bits", &Graph::code_bits)
      .def_property_readonly("edges", &Graph::edges)
      .def_property_readonly("lift", [](const Graph& g) { return g.data().lift; })
      .def_property_readonly("positions", [](const Graph& g) { return g.chain().positions; })
      .def_property_readonly("coupling", [](const Graph& g) { return g.chain().coupling; })
      .def_property_readonly("ring", [](const Graph& g) { return g.chain().ring; })
      .def_property_readonly("family",
                             [](const Graph& g) { return static_cast<uint32_t>(g.data().family); })
      .def("offsets", [](const Graph& g) { return to_array(g.data().offsets); })
      .def("columns", [](const Graph& g) { return to_array(g.data().columns); })
      .def("shifts", [](const Graph& g) { return to_array(g.data().shifts); })
      .def("fingerprint", &Graph::fingerprint)
      .def("equals", &Graph::operator==)
      .def("unlifted",
           [](const Graph& g) {
             return run_released(py::none(), [&](Monitor& monitor) { return g.unlifted(monitor); });
           })
      .def("neighbours", &find_neighbours)
      .def("decode", &decode_blocks);

  module.def("require_graph_size", &require_graph_size);
  module.def("validate_ensemble",
             [](const py::handle& ensemble) { read_ensemble(ensemble).validate(); });
  module.def("sample", [](const py::handle& object, uint32_t checks, uint64_t seed, bool lifted) {
    const Ensemble ensemble = read_ensemble(object);
    return run_released(py::none(), [&](Monitor& monitor) {
      return (lifted ? sample_lifted : sample)(ensemble, checks, seed, monitor);
    });
  });
  module.def("tuned", [](uint32_t source_bits, double rate, uint64_t seed, uint32_t edition) {
    return run_released(py::none(), [&](Monitor& monitor) {
      return tuned(source_bits, rate, seed, edition, monitor);
    });
  });
  module.def("tuned_with",
             [](uint32_t source_bits, uint32_t code_bits, const DegreeShares& shares,
                uint64_t seed) { return tuned_with(source_bits, code_bits, shares, seed); });
}

}  // namespace ldgmrd::bindings
