#include "ldgmrd/sources/tiles/result_limits.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/sources/entropy/short_numbers.h"

namespace ldgmrd::sources {
namespace {

// A limit that more results than this are past is exact, since they are often right at it.
constexpr uint32_t kFewPastALimit = 8;
constexpr double kLargestSlack = 1.0 / 64;  // of the range

// The rank of the floating number within these ranks whose pattern ends in the most zeros.
uint64_t roundest(const NumberType& type, uint64_t one, uint64_t other) {
  const auto [low, high] = std::minmax(one, other);
  if (low <= type.rank(0) && high >= type.rank(0)) return type.rank(0);
  const uint64_t least = std::min(type.of_rank(low), type.of_rank(high));
  uint64_t pattern = std::max(type.of_rank(low), type.of_rank(high));
  while (pattern != 0 && (pattern & (pattern - 1)) >= least) pattern &= pattern - 1;
  return type.rank(pattern);
}

// Of the entries whose result is this pattern, the true value that is nearest to their mean.
uint64_t stand_in(const Stretch& stretch, const uint8_t* holes, const uint8_t* results,
                  uint64_t pattern) {
  const NumberType type = stretch.type;
  std::vector<uint64_t> meant;
  double sum = 0;
  for (uint32_t k = 0; k < stretch.count; ++k) {
    if (type.load(results, k) != pattern || (holes != nullptr && holes[k] != 0)) continue;
    meant.push_back(type.load(stretch.data, k));
    sum += type.value(meant.back());
  }
  const double mean = sum / static_cast<double>(meant.size());
  return *std::min_element(meant.begin(), meant.end(), [&](uint64_t a, uint64_t b) {
    return std::abs(type.value(a) - mean) < std::abs(type.value(b) - mean);
  });
}

}  // namespace

ResultLimits::ResultLimits(const NumberType& type)
    : type_(type), finite_(type.finite_ranks()), ranks_(finite_) {}

ResultLimits::ResultLimits(const Stretch& stretch, const uint8_t* holes, const Demands& demands,
                           uint8_t* results)
    : ResultLimits(stretch.type) {
  const auto survey = [&](Ranks within) {
    return type_.survey(results, stretch.count, holes, within);
  };
  const Ranks range = demands.range;
  const double low = type_.value_of_rank(range.low);
  const double high = type_.value_of_rank(range.high);
  const double slack = std::min(demands.slack, kLargestSlack * (high - low));
  const auto limit = [&](uint64_t end, double inner, bool is_low) {
    if (type_.kind() != NumberType::Kind::floating) return end;
    const uint64_t within = std::clamp(type_.rank(type_.nearest(inner)), range.low, range.high);
    const uint64_t round = roundest(type_, end, within);
    const Ranks past = is_low ? Ranks{0, round} : Ranks{round, finite_.high};
    return round != end && survey(past).count <= kFewPastALimit ? round : end;
  };
  const Ranks reached = demands.always ? finite_ : survey(finite_).ends;
  if (reached.low < range.low) ranks_.low = limit(range.low, low + slack, true);
  if (reached.high > range.high) ranks_.high = limit(range.high, high - slack, false);
  clamp(results, stretch.count);

  for (const Ranks& missing : demands.missing) {
    if (missing.high < range.low || missing.low > range.high) continue;
    const RankSurvey hits = survey(missing);
    for (uint64_t k = 0; hits.count > 0 && k <= hits.ends.high - hits.ends.low; ++k) {
      const uint64_t pattern = type_.of_rank(hits.ends.low + k);
      swaps_.emplace_back(pattern, stand_in(stretch, holes, results, pattern));
    }
  }
  std::sort(swaps_.begin(), swaps_.end());
  swaps_.erase(std::unique(swaps_.begin(), swaps_.end()), swaps_.end());
  replace(results, stretch.count);
}

void ResultLimits::clamp(uint8_t* results, uint32_t count) const {
  if (clamps()) LDGMRD_KERNEL(clamp_ranks)(type_.ranking(), results, count, ranks_);
}

void ResultLimits::replace(uint8_t* results, uint32_t count) const {
  if (swaps_.empty()) return;
  const NumberType type = type_;
  for (uint32_t k = 0; k < count; ++k) {
    const uint64_t pattern = type.load(results, k);
    const auto swap = std::partition_point(swaps_.begin(), swaps_.end(),
                                           [&](const auto& pair) { return pair.first < pattern; });
    if (swap != swaps_.end() && swap->first == pattern) type.store(results, k, swap->second);
  }
}

void ResultLimits::apply(uint8_t* results, uint32_t count) const {
  clamp(results, count);
  replace(results, count);
}

void ResultLimits::write(Writer& writer) const {
  for (const auto end : {&Ranks::low, &Ranks::high}) {
    writer.bits(ranks_.*end != finite_.*end ? 1 : 0, 1);
    if (ranks_.*end != finite_.*end) write_short(writer, type_, type_.of_rank(ranks_.*end));
  }
  writer.number(swaps_.size());
  for (const auto& [from, to] : swaps_) {
    write_short(writer, type_, from);
    write_short(writer, type_, to);
  }
}

ResultLimits ResultLimits::read(Reader& reader, const NumberType& type) {
  ResultLimits limits(type);
  Ranks& ranks = limits.ranks_;
  if (reader.bits(1) != 0) ranks.low = type.rank(read_short(reader, type));
  if (reader.bits(1) != 0) ranks.high = type.rank(read_short(reader, type));
  if (ranks.low < limits.finite_.low || ranks.low > ranks.high || ranks.high > limits.finite_.high)
    invalid("a tile has an impossible range");
  for (uint64_t left = reader.number(); left > 0; --left) {
    const uint64_t from = read_short(reader, type);
    if (!limits.swaps_.empty() && from <= limits.swaps_.back().first)
      invalid("a tile's replacements are out of order");
    limits.swaps_.emplace_back(from, read_short(reader, type));
  }
  return limits;
}

}  // namespace ldgmrd::sources
