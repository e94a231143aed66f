// ldgmrd._core.syndromes
#include "bind.h"
#include "ldgmrd/syndromes/cosets.h"

namespace ldgmrd::bindings {
namespace {

std::unique_ptr<Cosets> make_cosets(const Graph& graph) {
  return run_released(py::none(),
                      [&](Monitor& monitor) { return std::make_unique<Cosets>(graph, monitor); });
}

Array<uint8_t> syndromes_of(const Cosets& cosets, const Array<uint8_t>& words) {
  const size_t blocks = count_rows(words, cosets.graph().source_bits());
  Array<uint8_t> syndromes({blocks, size_t{cosets.syndrome_bits()}});
  uint8_t* out = syndromes.mutable_data();
  run_released(py::none(),
               [&](Monitor& monitor) { cosets.syndrome(words.data(), out, blocks, monitor); });
  return syndromes;
}

// A view that keeps its owner alive, so that decoding a few bits copies nothing.
Array<uint32_t> redundant_checks_of(const py::object& owner) {
  const std::vector<uint32_t>& checks = owner.cast<const Cosets&>().redundant_checks();
  return Array<uint32_t>(static_cast<py::ssize_t>(checks.size()), checks.data(), owner);
}

}  // namespace

void bind_syndromes(py::module_& core) {
  py::module_ module = core.def_submodule("syndromes");
  module.attr("MAX_CORE_BITS") = kMaxCoreBits;
  py::register_exception<NoSuchWord>(module, "NoSuchWord", PyExc_ValueError);
  py::register_exception<CoreTooLarge>(module, "CoreTooLarge", PyExc_ValueError);
  py::class_<Cosets>(module, "Cosets")
      .def(py::init(&make_cosets), py::keep_alive<1, 2>())
      .def("redundant_checks", &redundant_checks_of)
      .def("syndromes", &syndromes_of);
}

}  // namespace ldgmrd::bindings
