#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ldgmrd {

// Reserves room in an empty vector, and asks for huge pages behind it: sweeps over megabytes
// otherwise spend much of their time on address translation. A refusal costs only that time.
template <class T>
void reserve_huge(std::vector<T>& items, size_t count) {
  items.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = size_t{2} << 20;
  auto* bytes = reinterpret_cast<char*>(items.data());
  const size_t skip = (kHugePage - reinterpret_cast<uintptr_t>(bytes) % kHugePage) % kHugePage;
  if (skip + kHugePage <= count * sizeof(T)) {
    madvise(bytes + skip, count * sizeof(T) - skip, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace ldgmrd
