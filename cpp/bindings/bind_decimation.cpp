// ldgmrd._core.decimation. The Python class holds the lock that keeps threads apart.
#include "ldgmrd/encoding/decimation/decimation.h"

#include <pybind11/stl.h>

#include <optional>

#include "bind.h"

namespace ldgmrd::bindings {
namespace {

Decimation start_decimation(const Graph& graph, const Array<uint8_t>& source,
                            const std::optional<Array<double>>& weights, double beta) {
  const size_t width = graph.source_bits();
  require(count_rows(source, width) == 1 && (!weights || count_rows(*weights, width) == 1),
          "expected one block");
  Block block;
  block.source = source.data();
  block.weights = weights ? weights->data() : nullptr;
  block.beta = beta;
  return run_released(py::none(),
                      [&](Monitor& monitor) { return Decimation(graph, block, monitor); });
}

double iterate_decimation(Decimation& state, uint32_t count, double tolerance,
                          const py::object& report) {
  return run_released(report,
                      [&](Monitor& monitor) { return state.iterate(count, tolerance, monitor); });
}

void fix_bits(Decimation& state, const Array<uint32_t>& bits, const Array<uint8_t>& values) {
  const std::vector<uint32_t> indices = to_vector(bits);
  const std::vector<uint8_t> chosen = to_vector(values);
  run_released(py::none(), [&](Monitor& monitor) { state.fix(indices, chosen, monitor); });
}

void restart_decimation(Decimation& state, double beta, const Array<double>& messages) {
  const std::vector<double> kept = to_vector(messages);
  run_released(py::none(), [&](Monitor& monitor) { state.restart(beta, kept, monitor); });
}

template <auto kRead>
Array<double> read_decimation(const Decimation& state) {
  return to_array(
      run_released(py::none(), [&](Monitor& monitor) { return (state.*kRead)(monitor); }));
}

}  // namespace

void bind_decimation(py::module_& core) {
  py::class_<Decimation>(core.def_submodule("decimation"), "Decimation")
      .def(py::init(&start_decimation))
      .def("iterate", &iterate_decimation)
      .def("fix", &fix_bits)
      .def("restart", &restart_decimation)
      .def("bits", [](const Decimation& state) { return to_array(state.bits()); })
      .def("biases", &read_decimation<&Decimation::biases>)
      .def("messages", &read_decimation<&Decimation::messages>)
      .def("copy", [](const Decimation& state) {
        return run_released(py::none(), [&](Monitor&) { return state; });
      });
}

}  // namespace ldgmrd::bindings
