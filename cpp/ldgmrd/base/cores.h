// How many threads are worth starting.
#pragma once

#include <optional>
#include <string>

namespace ldgmrd {

// The cores that this process may run on, or its CPU quota if that is less. At least 1.
unsigned available_cores();

// The tightest quota of this process's control group and of those above it, in cores, rounded up.
// Both versions of cgroups are read, wherever they are mounted. `root` goes before every path.
std::optional<unsigned> cpu_quota(const std::string& root = "");

}  // namespace ldgmrd
