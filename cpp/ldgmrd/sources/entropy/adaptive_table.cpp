#include "ldgmrd/sources/entropy/adaptive_table.h"

#include <algorithm>
#include <numeric>

#include "ldgmrd/sources/entropy/surprise_kernels.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kRenewalGrowth = 4;
constexpr uint32_t kLongestPeriod = 256;
constexpr uint64_t kRememberedSymbols = 1024;

}  // namespace

AdaptiveTable::AdaptiveTable(const Counts& prior, bool with_nats)
    : with_nats_(with_nats), counts_(prior) {
  renew();
}

void AdaptiveTable::renew() {
  const uint64_t total = std::accumulate(counts_.begin(), counts_.end(), uint32_t{0});
  const uint64_t scale = (uint64_t{kSlots - kSymbols} << 32) / total;
  for (uint32_t symbol = 0; symbol + 1 < kSymbols; ++symbol) {
    starts_[symbol + 1] =
        starts_[symbol] + 1 + static_cast<uint32_t>(counts_[symbol] * scale >> 32);
  }
  starts_[kSymbols] = kSlots;
  for (uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
    coarse_lasts_[symbol] = static_cast<int16_t>((starts_[symbol + 1] - 1) >> kCoarseShift);
  }
  if (with_nats_) {
    for (uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
      nats_[symbol] = static_cast<float>(starts_[symbol + 1] - starts_[symbol]) / kSlots;
    }
    LDGMRD_KERNEL(surprises)(nats_.data(), kSymbols);
  }
  if (total > kRememberedSymbols * kOneCount) {
    for (uint32_t& count : counts_) count -= count / 4;
  }
  until_renewal_ = period_ = std::min(period_ + kRenewalGrowth, kLongestPeriod);
}

}  // namespace ldgmrd::sources
