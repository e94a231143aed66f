#include "ldgmrd/simd/level.h"

#include <atomic>
#include <cstdlib>

#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

SimdLevel initial_level() {
  const std::vector<SimdLevel> supported = supported_simd_levels();
  const char* wanted = std::getenv("LDGMRD_SIMD");
  if (wanted == nullptr || *wanted == '\0') return supported.back();
  std::string names;
  for (const SimdLevel level : supported) {
    if (to_string(level) == wanted) return level;
    names += (names.empty() ? "" : ", ") + to_string(level);
  }
  throw std::invalid_argument("LDGMRD_SIMD is '" + std::string(wanted) +
                              "', but this processor runs only: " + names);
}

std::atomic<SimdLevel>& current_level() {
  static std::atomic<SimdLevel> level{initial_level()};
  return level;
}

}  // namespace

std::vector<SimdLevel> supported_simd_levels() {
  std::vector<SimdLevel> levels{SimdLevel::baseline};
#ifdef LDGMRD_X86_LEVELS
  if (!__builtin_cpu_supports("avx2")) return levels;
  levels.push_back(SimdLevel::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
    levels.push_back(SimdLevel::avx512);
  }
#endif
  return levels;
}

SimdLevel simd_level() { return current_level().load(std::memory_order_relaxed); }

void set_simd_level(SimdLevel level) {
  require(level <= supported_simd_levels().back(), "this processor cannot run ", to_string(level));
  current_level() = level;
}

std::string to_string(SimdLevel level) {
  if (level == SimdLevel::baseline) return "baseline";
  return level == SimdLevel::avx2 ? "avx2" : "avx512";
}

}  // namespace ldgmrd
