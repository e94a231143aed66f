// ldgmrd._core.cavity
#include <pybind11/stl.h>

#include <optional>
#include <string>

#include "bind.h"
#include "ensemble_fields.h"
#include "ldgmrd/base/require.h"
#include "ldgmrd/cavity/cavity.h"
#include "ldgmrd/cavity/decimated/decimated.h"
#include "ldgmrd/cavity/onset.h"

namespace ldgmrd::bindings {
namespace {

using namespace pybind11::literals;
using cavity::Options;

cavity::Method to_method(const std::string& name) {
  if (name == "density") return cavity::Method::density;
  if (name == "population") return cavity::Method::population;
  require(name == "full", "there is no method '", name, "'");
  return cavity::Method::full;
}

// Reads an ldgmrd.cavity._options.Options.
Options to_options(const py::handle& object) {
  const auto size = [&](const char* name) { return object.attr(name).cast<uint32_t>(); };
  return {to_method(object.attr("method").cast<std::string>()),
          size("iterations"),
          size("grid"),
          size("population"),
          size("replicas"),
          object.attr("seed").cast<uint64_t>(),
          size("threads")};
}

py::object to_pair(const std::optional<cavity::Estimate>& estimate) {
  if (!estimate) return py::make_tuple(py::none(), py::none());
  return py::make_tuple(estimate->value, estimate->error);
}

py::tuple to_arrays(cavity::Messages& messages) {
  return py::make_tuple(to_array(std::move(messages.values)), to_array(std::move(messages.weights)),
                        to_array(std::move(messages.opposite)),
                        to_array(std::move(messages.fields)));
}

// Calls predict(ensemble, options, monitor) without the GIL.
template <class Predict>
auto run(const py::object& ensemble, const py::object& options, const py::object& report,
         const Predict& predict) {
  const Ensemble plain_ensemble = read_ensemble(ensemble);
  const Options plain_options = to_options(options);
  return run_released(
      report, [&](Monitor& monitor) { return predict(plain_ensemble, plain_options, monitor); });
}

py::dict complexity(const py::object& ensemble, double beta, const py::object& options,
                    const py::object& report) {
  cavity::Solution solution =
      run(ensemble, options, report, [&](const Ensemble& e, const Options& o, Monitor& monitor) {
        return cavity::complexity(e, beta, o, monitor);
      });
  return py::dict("complexity"_a = to_pair(solution.value),
                  "field_term"_a = to_pair(solution.field_term), "converged"_a = solution.converged,
                  "trivial"_a = solution.trivial, "iterations"_a = solution.history.iterations,
                  "overlaps"_a = solution.history.overlaps, "bits"_a = to_arrays(solution.bits),
                  "checks"_a = to_arrays(solution.checks));
}

py::tuple thresholds(const py::object& ensemble, const py::object& options,
                     const py::object& report) {
  const auto result = run(ensemble, options, report, cavity::thresholds);
  return py::make_tuple(to_pair(result.dynamical), to_pair(result.condensation), result.converged,
                        result.continuous);
}

py::tuple optimal_distortion(const py::object& ensemble, const py::object& options,
                             const py::object& report) {
  const auto result = run(ensemble, options, report, cavity::optimal_distortion);
  return py::make_tuple(to_pair(result.distortion), result.reweighting, result.converged);
}

cavity::Wiring to_wiring(bool dealt) {
  return dealt ? cavity::Wiring::dealt : cavity::Wiring::random;
}

py::tuple fixed_points(const py::object& ensemble, bool dealt, double beta,
                       const py::object& options, const py::object& report) {
  cavity::FixedPoints curve =
      run(ensemble, options, report, [&](const Ensemble& e, const Options& o, Monitor& monitor) {
        return cavity::fixed_points(e, to_wiring(dealt), beta, o, monitor);
      });
  return py::make_tuple(to_array(std::move(curve.fractions)), to_array(std::move(curve.overlaps)),
                        to_array(std::move(curve.entropies)),
                        to_array(std::move(curve.entropy_losses)), curve.converged);
}

py::object decimation_threshold(const py::object& ensemble, bool dealt, const py::object& options,
                                const py::object& report) {
  const auto found =
      run(ensemble, options, report, [&](const Ensemble& e, const Options& o, Monitor& monitor) {
        return cavity::decimation_threshold(e, to_wiring(dealt), o, monitor);
      });
  if (!found) return py::none();
  return py::make_tuple(to_pair(found->beta), found->fraction, found->overlap, found->converged);
}

}  // namespace

void bind_cavity(py::module_& core) {
  py::module_ module = core.def_submodule("cavity");
  module.def("complexity", complexity);
  module.def("thresholds", thresholds);
  module.def("optimal_distortion", optimal_distortion);
  module.def("fixed_points", fixed_points);
  module.def("decimation_threshold", decimation_threshold);
  module.def("onset", [](const py::object& ensemble) {
    const cavity::Chain chain(read_ensemble(ensemble));
    return run_released(py::none(), [&](Monitor&) { return cavity::find_onset(chain); });
  });
  module.attr("BETA_RANGE") = py::make_tuple(cavity::kMinBeta, cavity::kMaxBeta);
  module.attr("SIZE_RANGES") =
      py::dict("iterations"_a = py::make_tuple(1, Options::kMaxIterations),
               "grid"_a = py::make_tuple(Options::kMinGrid, Options::kMaxGrid),
               "population"_a = py::make_tuple(Options::kMinPopulation, Options::kMaxPopulation),
               "replicas"_a = py::make_tuple(Options::kMinReplicas, Options::kMaxReplicas));
}

}  // namespace ldgmrd::bindings
