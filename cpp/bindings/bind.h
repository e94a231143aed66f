// The parts of ldgmrd._core. The Python layer has converted and checked the values in arrays; the
// bindings check only the sizes, which is what keeps memory safe.
#pragma once

#include "common.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd::bindings {

void bind_graph(py::module_& module);
void bind_encoding(py::module_& module);
void bind_bounds(py::module_& core);
void bind_decimation(py::module_& core);
void bind_syndromes(py::module_& core);
void bind_embedding(py::module_& core);
void bind_container(py::module_& core);
void bind_cavity(py::module_& core);

// The number of rows of an array that must have shape (rows, width).
inline size_t count_rows(const py::array& array, size_t width) {
  require(array.ndim() == 2 && static_cast<size_t>(array.shape(1)) == width,
          "expected an array of shape (blocks, ", width, ")");
  return static_cast<size_t>(array.shape(0));
}

}  // namespace ldgmrd::bindings
