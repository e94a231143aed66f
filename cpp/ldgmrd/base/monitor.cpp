#include "ldgmrd/base/monitor.h"

#include <algorithm>
#include <utility>

namespace ldgmrd {

Monitor::Monitor(Observer observer)
    : observer_(std::move(observer)),
      owner_(std::this_thread::get_id()),
      next_report_(std::chrono::steady_clock::now() + kInterval) {}

void Monitor::advance(double fraction) {
  double seen = done_.load(std::memory_order_relaxed);
  while (!done_.compare_exchange_weak(seen, seen + fraction, std::memory_order_relaxed)) {
  }
  poll();
}

void Monitor::poll() {
  if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
  if (!observer_ || std::this_thread::get_id() != owner_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_report_) return;
  next_report_ = now + kInterval;
  observer_(std::min(1.0, done_.load(std::memory_order_relaxed)));
}

}  // namespace ldgmrd
