// Argument checks. The bindings turn std::invalid_argument into ValueError.
#pragma once

#include <sstream>
#include <stdexcept>

namespace ldgmrd {

// Throws std::invalid_argument, with `parts` joined as its message.
template <class... Parts>
[[noreturn]] __attribute__((noinline)) void refuse(const Parts&... parts) {
  std::ostringstream message;
  (message << ... << parts);
  throw std::invalid_argument(message.str());
}

template <class... Parts>
void require(bool condition, const Parts&... parts) {
  if (!condition) refuse(parts...);
}

}  // namespace ldgmrd
