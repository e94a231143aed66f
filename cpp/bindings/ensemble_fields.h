#pragma once

#include "common.h"
#include "ldgmrd/graph/ensemble.h"

namespace ldgmrd::bindings {

// Reads an ldgmrd.Ensemble.
inline Ensemble read_ensemble(const py::handle& object) {
  Ensemble ensemble;
  const py::object degree = object.attr("degree");
  if (py::isinstance<py::int_>(degree)) {
    ensemble.degree = degree.cast<uint32_t>();
  } else {
    for (const py::handle key : degree) {
      ensemble.irregular.push_back({key.cast<uint32_t>(), degree[key].cast<double>()});
    }
  }
  ensemble.rate = object.attr("rate").cast<double>();
  ensemble.positions = object.attr("positions").cast<uint32_t>();
  ensemble.coupling = object.attr("coupling").cast<uint32_t>();
  ensemble.regular = object.attr("regular").cast<bool>();
  ensemble.ring = object.attr("ring").cast<bool>();
  return ensemble;
}

}  // namespace ldgmrd::bindings
