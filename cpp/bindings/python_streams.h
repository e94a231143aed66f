// Python's objects as sources and sinks of bytes, for work that runs without the GIL. They are made
// and destroyed with the GIL, and attached to the work in between.
#pragma once

#include <algorithm>
#include <optional>

#include "common.h"
#include "ldgmrd/container/byte_streams.h"

namespace ldgmrd::bindings {

// Of a contiguous array of bytes, or else of an object with the methods of a ByteSource.
class PythonSource final : public ByteSource {
 public:
  explicit PythonSource(const py::object& source) : source_(source) {
    if (!py::isinstance<Array<uint8_t>>(source)) return;
    const auto array = py::reinterpret_borrow<Array<uint8_t>>(source);
    memory_.emplace(ByteSpan(array.data(), array.size()));
  }

  bool in_memory() const { return memory_.has_value(); }
  ByteSource& attached(ReleasedGil& released) {
    released_ = &released;
    return memory_ ? static_cast<ByteSource&>(*memory_) : *this;
  }

  ByteSpan read(size_t most) override {
    char* data = nullptr;
    Py_ssize_t size = 0;
    released_->in_python([&] {
      if (call("read", most)) PyBytes_AsStringAndSize(answer_.ptr(), &data, &size);
    });
    return {data, std::min(most, static_cast<size_t>(size))};
  }
  void skip(uint64_t count) override {
    released_->in_python([&] { call("skip", count); });
  }
  void restart(bool last) override {
    released_->in_python([&] { call("restart", last ? 1 : 0); });
  }

 private:
  bool call(const char* method, unsigned long long argument) {
    Py_CLEAR(answer_.ptr());
    answer_.ptr() = PyObject_CallMethod(source_.ptr(), method, "K", argument);
    return answer_.ptr() != nullptr;
  }

  py::handle source_;
  py::object answer_;
  std::optional<MemorySource> memory_;
  ReleasedGil* released_ = nullptr;
};

// Of a function that takes bytes. A long write is split, but never inside an entry.
class PythonSink final : public ByteSink {
 public:
  PythonSink(const py::handle& write, ReleasedGil& released) : write_(write), released_(released) {}

  void write(ByteSpan bytes) override {
    for (size_t done = 0; done < bytes.size; done += kStep) {
      const auto size = static_cast<Py_ssize_t>(std::min(kStep, bytes.size - done));
      released_.in_python([&] {
        PyObject* part =
            PyBytes_FromStringAndSize(reinterpret_cast<const char*>(bytes.data + done), size);
        if (part != nullptr) Py_XDECREF(PyObject_CallOneArg(write_.ptr(), part));
        Py_XDECREF(part);
      });
    }
  }

 private:
  static constexpr size_t kStep = 3U << 18;

  py::handle write_;
  ReleasedGil& released_;
};

}  // namespace ldgmrd::bindings
