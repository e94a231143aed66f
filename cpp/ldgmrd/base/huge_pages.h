// Large buffers. Sweeps over megabytes spend much of their time on page faults and on address
// translation, unless huge pages are behind them. If the system refuses, only that time is lost.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ldgmrd {

inline void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = size_t{2} << 20;
  const size_t skip = (kHugePage - reinterpret_cast<uintptr_t>(start) % kHugePage) % kHugePage;
  if (skip + kHugePage <= size) {
    madvise(static_cast<char*>(start) + skip, size - skip, MADV_HUGEPAGE);
  }
#endif
}

template <class T>
void reserve_huge(std::vector<T>& items, size_t count) {
  items.reserve(count);
  ask_for_huge_pages(items.data(), count * sizeof(T));
}

// Numbers that start on a cache line and with any content, as clearing them would be a pass of its
// own.
template <class T>
class Uncleared {
 public:
  Uncleared() = default;
  explicit Uncleared(size_t count) : room_(new T[count + kLine / sizeof(T)]), size_(count) {
    ask_for_huge_pages(data(), count * sizeof(T));
  }

  T* data() const {
    return room_.get() + (0 - reinterpret_cast<uintptr_t>(room_.get())) % kLine / sizeof(T);
  }
  size_t size() const { return room_ ? size_ : 0; }
  // Loses the content if it has to grow.
  T* at_least(size_t count) {
    if (count > size()) *this = Uncleared(count);
    return data();
  }

 private:
  static constexpr size_t kLine = 64;

  std::unique_ptr<T[]> room_;
  size_t size_ = 0;
};

}  // namespace ldgmrd
