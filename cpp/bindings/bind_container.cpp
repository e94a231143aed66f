// ldgmrd._core.container. Entries cross as the bytes of a contiguous array in native order.
#include "ldgmrd/container/container.h"

#include <pybind11/stl.h>

#include "bind.h"
#include "ldgmrd/container/container_reader.h"
#include "ldgmrd/container/container_writer.h"
#include "python_streams.h"

namespace ldgmrd::bindings {
namespace {

template <class T>
T attribute(const py::handle& object, const char* name) {
  return object.attr(name).cast<T>();
}

// Reads what ldgmrd._sources.form.Form.to_core gives.
ArrayForm to_array_form(const py::tuple& form) {
  const auto code = [&](size_t k) { return form[k].cast<uint8_t>(); };
  return {Dtype{code(0)},    form[1].cast<std::optional<Shape>>(),
          FileKind{code(2)}, code(3) != 0,
          code(4),           form[5].cast<uint64_t>()};
}

Number to_number(const py::handle& number) {
  if (!py::isinstance<py::int_>(number)) return number.cast<double>();
  return number < py::int_(0) ? Number(number.cast<int64_t>()) : Number(number.cast<uint64_t>());
}

// Null for None.
uint8_t* mask_of(const py::object& mask, uint64_t count) {
  if (mask.is_none()) return nullptr;
  require(py::isinstance<Array<uint8_t>>(mask), "a mask must be an array of bytes");
  const auto array = py::reinterpret_borrow<Array<uint8_t>>(mask);
  require(static_cast<uint64_t>(array.size()) == count, "a mask must have a byte for each entry");
  return const_cast<uint8_t*>(array.data());
}

// Reads an ldgmrd._sources.settings.Settings.
CompressSettings to_compress_settings(const py::handle& given, const std::vector<uint32_t>& cuts) {
  CompressSettings settings;
  settings.rate = attribute<std::optional<double>>(given, "rate");
  settings.distortion = attribute<std::optional<double>>(given, "distortion");
  settings.max_error = attribute<std::optional<double>>(given, "max_error");
  if (const py::object missing = given.attr("missing"); !missing.is_none()) {
    for (const py::handle number : missing) settings.missing.push_back(to_number(number));
  }
  if (const py::object fill = given.attr("fill"); !fill.is_none()) settings.fill = to_number(fill);
  settings.effort = attribute<uint8_t>(given, "effort");
  settings.seed = attribute<uint64_t>(given, "seed");
  settings.threads = attribute<uint32_t>(given, "threads");
  if (const py::object source = given.attr("source"); !source.is_none()) {
    settings.source = source.equal(py::str("bits")) ? SourceKind::bits : SourceKind::values;
  }
  Cuts& sizes = settings.cuts;
  size_t k = 0;
  for (uint32_t* size :
       {&sizes.block_values, &sizes.batch_values, &sizes.box_values, &sizes.slab_bytes,
        &sizes.block_bits, &sizes.segment_blocks, &sizes.frame_code_bits}) {
    if (const uint32_t asked = cuts.at(k++); asked != 0) *size = asked;
  }
  return settings;
}

py::dict from_container_info(const ContainerInfo& info) {
  const ArrayForm& form = info.form;
  py::dict fields;
  const auto whole = [&](const char* name, auto value) {
    fields[name] = static_cast<uint64_t>(value);
  };
  fields["form"] =
      py::make_tuple(static_cast<int>(form.dtype), form.shape, static_cast<int>(form.kind),
                     form.big_endian, static_cast<int>(form.separator), form.width);
  whole("dtype", info.dtype());
  whole("source", info.source);
  whole("version", info.version);
  whole("edition", info.edition);
  whole("seed", info.seed);
  whole("source_bits", info.entries);
  whole("code_bits", info.code_bits);
  whole("container_bytes", info.container_bytes);
  whole("errors", info.changed);
  fields["masked"] = info.masked;
  fields["is_field"] = info.is_field;
  fields["tile_shape"] = info.tile_shape;
  fields["rms_error"] = info.rms_error;
  fields["max_error"] = info.max_error;
  fields["signal_to_noise"] = info.signal_to_noise;
  return fields;
}

py::dict write_one_container(const py::object& entries, const py::object& mask,
                             const py::tuple& form, const py::object& settings,
                             const std::vector<uint32_t>& cuts, const py::object& write,
                             const py::object& report) {
  PythonSource source(entries);
  const ArrayForm array = to_array_form(form);
  CompressSettings chosen = to_compress_settings(settings, cuts);
  const uint8_t* masked = mask_of(mask, count_entries(array.shape.value_or(Shape{})));
  chosen.records_dtype_of_bits = !source.in_memory();
  return from_container_info(run_with_released(report, [&](ReleasedGil& released) {
    PythonSink sink(write, released);
    return container::write_container(
        {source.attached(released), array, source.in_memory(), masked}, sink, chosen,
        released.monitor());
  }));
}

// With no `thorough`, only the opening.
py::dict check_container(const py::object& blob, std::optional<bool> thorough, unsigned threads) {
  PythonSource source(blob);
  return from_container_info(run_with_released(py::none(), [&](ReleasedGil& released) {
    const auto reader =
        container::open_container(source.attached(released), threads, released.monitor());
    return thorough ? reader->check(*thorough) : reader->info();
  }));
}

// `ranges` has a start, stop and step for each axis. `out` and `mask` are both arrays of bytes or
// both functions, and `mask` may be None.
py::dict decode_container(const py::object& blob, const Shape& shape, const Shape& ranges,
                          const py::object& out, const py::object& mask, unsigned threads) {
  PythonSource source(blob);
  std::vector<IndexRange> at;
  for (size_t k = 0; k + 2 < ranges.size(); k += 3) {
    at.push_back({ranges[k], ranges[k + 1], ranges[k + 2]});
  }
  const container::Selection selection(shape, at);
  std::optional<container::Destination> destination;
  if (py::isinstance<Array<uint8_t>>(out)) {
    auto array = py::reinterpret_borrow<Array<uint8_t>>(out);
    destination.emplace(selection, array.mutable_data(), array.size(),
                        mask_of(mask, selection.count()));
  }
  return from_container_info(run_with_released(py::none(), [&](ReleasedGil& released) {
    PythonSink sink(out, released);
    PythonSink mask_sink(mask, released);
    if (!destination) destination.emplace(selection, sink, mask.is_none() ? nullptr : &mask_sink);
    return container::open_container(source.attached(released), threads, released.monitor())
        ->decode(*destination);
  }));
}

}  // namespace

void bind_container(py::module_& core) {
  py::module_ module = core.def_submodule("container");
  module.attr("MAX_ENTRIES") = kMaxEntries;
  py::register_exception<NotBits>(module, "NotBitsError", PyExc_ValueError);
  module.def("write", &write_one_container);
  module.def("check", &check_container);
  module.def("decode", &decode_container);
}

}  // namespace ldgmrd::bindings
