// Work without the GIL, which Ctrl-C can stop and which Python's exit cannot trip over.
//
// Before 3.14, an exiting Python ends any other thread that asks for the GIL, by unwinding its
// stack. That aborts the process at the first destructor or catch (...) on the way, so such a
// thread is parked instead, as Python itself does from 3.14. pybind11's gil_scoped_release and
// gil_scoped_acquire do not do this, and no binding may use them.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

#include "ldgmrd/base/monitor.h"

namespace ldgmrd::bindings {

class ReleasedGil {
 public:
  explicit ReleasedGil(const pybind11::object& report)
      : report_(report),
        monitor_([this](double fraction) { observe(fraction); }),
        began_before_exit_(Py_IsInitialized() != 0),
        state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    with_gil([] {});
  }

  Monitor& monitor() { return monitor_; }

  // Runs `call` with the GIL, as for with_gil(), and stops the work if it leaves a Python
  // exception. That stays with the thread, since a C++ object that held it would need the GIL.
  template <class Call>
  void in_python(const Call& call) {
    with_gil(call);
    const bool raised = PyErr_Occurred() != nullptr;
    state_ = PyEval_SaveThread();
    if (!raised) return;
    monitor_.cancel();
    throw Cancelled();
  }

 private:
  // Takes the GIL and keeps it. `call` may use only Python's C API, which throws nothing else.
  template <class Call>
  void with_gil(const Call& call) {
    if (began_before_exit_ && Py_IsInitialized() == 0) park();
    try {
      PyEval_RestoreThread(state_);
      call();
    } catch (...) {
      park();
    }
  }

  [[noreturn]] void park() {
    monitor_.cancel();
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }

  void observe(double fraction) {
    in_python([&] {
      if (PyErr_CheckSignals() == 0 && !report_.is_none()) {
        Py_XDECREF(PyObject_CallFunction(report_.ptr(), "d", fraction));
      }
    });
  }

  pybind11::handle report_;
  Monitor monitor_;
  bool began_before_exit_;  // If not, this is the thread that is ending Python.
  PyThreadState* state_;
};

// Returns work(released), run without the GIL. Its monitor handles Python's signals, and passes the
// fraction done to `report` unless that is None.
template <class Work>
auto run_with_released(const pybind11::object& report, const Work& work) {
  try {
    ReleasedGil released(report);
    return work(released);
  } catch (...) {
    if (PyErr_Occurred() != nullptr) throw pybind11::error_already_set();
    throw;
  }
}

// The same for work(monitor).
template <class Work>
auto run_released(const pybind11::object& report, const Work& work) {
  return run_with_released(report, [&](ReleasedGil& released) { return work(released.monitor()); });
}

}  // namespace ldgmrd::bindings
