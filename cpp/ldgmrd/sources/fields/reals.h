#pragma once

#include <cstddef>

namespace ldgmrd {

// Points to floats, which are twice as fast, or to doubles where a field needs their precision.
struct Reals {
  void* data;
  bool wide;

  // Calls use(a pointer of the right type).
  template <class Use>
  auto visit(const Use& use) const {
    return wide ? use(static_cast<double*>(data)) : use(static_cast<float*>(data));
  }
  // As the same type as `other`.
  template <class Real>
  Real* like(const Real* /*other*/) const {
    return static_cast<Real*>(data);
  }

  size_t bytes(size_t count) const { return count * (wide ? sizeof(double) : sizeof(float)); }
  Reals operator+(size_t count) const { return {static_cast<char*>(data) + bytes(count), wide}; }
  void copy_to(Reals other, size_t count) const {
    __builtin_memcpy(other.data, data, bytes(count));
  }
};

}  // namespace ldgmrd
