#include <pybind11/stl.h>

#include "bind.h"
#include "ldgmrd/base/cores.h"
#include "ldgmrd/simd/level.h"

PYBIND11_MODULE(_core, module) {
  using namespace ldgmrd;
  // pybind11 lets go of the GIL when it first looks NumPy up, which would abort a daemon thread if
  // Python were exiting just then.
  pybind11::dtype::of<uint8_t>();
  module.def("available_cores", &available_cores);
  module.def("simd_level", [] { return to_string(simd_level()); });
  module.def("simd_levels", [] {
    std::vector<std::string> names;
    for (const SimdLevel level : supported_simd_levels()) names.push_back(to_string(level));
    return names;
  });
  bindings::bind_graph(module);
  bindings::bind_encoding(module);
  bindings::bind_bounds(module);
  bindings::bind_decimation(module);
  bindings::bind_syndromes(module);
  bindings::bind_embedding(module);
  bindings::bind_container(module);
  bindings::bind_cavity(module);
}
