// ldgmrd._core.bounds
#include "bind.h"
#include "ldgmrd/base/water_level.h"
#include "ldgmrd/encoding/shannon_bound.h"

namespace ldgmrd::bindings {
namespace {

double level_of_excess(const py::object& excess, double low, double high, double start) {
  require(low <= high, "the bracket is empty");
  return find_water_level({low, high, start}, [&](double at) { return excess(at).cast<double>(); });
}

// β and the distortion, for each rate in turn.
Array<double> fill_weights(const Array<double>& rates, const Array<double>& weights) {
  return to_array(run_released(py::none(), [&](Monitor& monitor) {
    const ShannonBound bound(weights.data(), weights.size(), monitor);
    std::vector<double> points;
    for (py::ssize_t k = 0; k < rates.size(); ++k) {
      const auto [beta, distortion] = bound.at(rates.data()[k], monitor);
      points.insert(points.end(), {beta, distortion});
    }
    return points;
  }));
}

double least_cost_of(const Array<double>& weights, double code_bits) {
  return run_released(py::none(), [&](Monitor& monitor) {
    return least_cost(to_vector(weights), code_bits, static_cast<double>(weights.size()), monitor);
  });
}

}  // namespace

void bind_bounds(py::module_& core) {
  py::module_ module = core.def_submodule("bounds");
  module.def("water_level", &level_of_excess);
  module.def("water_filling", &fill_weights);
  module.def("least_cost", &least_cost_of);
}

}  // namespace ldgmrd::bindings
