#include "ldgmrd/sources/values/kept_values.h"

#include <algorithm>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/entropy/integers.h"

namespace ldgmrd::sources {
namespace {

// √(2π): at a grain of this many noises, an exact value costs what a quantized one does. Integers
// all share one grain, so their codebooks can go on until they make almost no errors.
constexpr double kExactGrain = 2.5;
constexpr double kExactIntegerGrain = 4.5;
constexpr double kAtomReach = 1.25;  // half of that grain
constexpr double kLeastAtomCount = 4;
constexpr uint32_t kShiftBits = 6;

// The low bits that no pattern uses, as in a float32 that was a bfloat16.
uint32_t unused_bits(const NumberType& type, uint64_t used) {
  return __builtin_ctzll(used | uint64_t{1} << (type.width() - 1));
}

}  // namespace

ExactRule::ExactRule(const NumberType& type, double noise)
    : size(std::min(type.size_of_grain(kExactGrain * noise), kLargestOrdinary)) {
  if (size == 0 && type.kind() != NumberType::Kind::floating) {
    size = type.size_of_grain(kExactIntegerGrain * noise);
  }
}

void ExactRule::find_atoms(const Sample& sample, double noise) {
  const double* left = sample.first;
  const double* right = sample.first;
  for (const double *at = sample.first, *end = at; at != sample.last; at = end) {
    while (end != sample.last && *end == *at) ++end;
    const auto repeats = static_cast<double>(end - at);
    if (repeats < 2 || repeats * sample.weight < kLeastAtomCount || keeps(*at)) continue;
    while (*left < *at - kAtomReach * noise) ++left;
    while (right != sample.last && *right <= *at + kAtomReach * noise) ++right;
    const double others = static_cast<double>(right - left) - repeats;
    if (others >= repeats) continue;
    // As far as the error costs less than the atom saves over its neighbours.
    const double radius =
        noise * std::sqrt(2 * portable::log(std::max(1.0, repeats / (others + 1))));
    Atom atom{*at, *at - radius, *at + radius};
    if (!atoms.empty() && atoms.back().high >= atom.low) {
      const Atom& last = atoms.back();
      const double between =
          std::clamp((last.high + atom.low) / 2, last.value, std::nextafter(*at, -HUGE_VAL));
      atoms.back().high = between;
      atom.low = std::nextafter(between, HUGE_VAL);
    }
    atom.low = std::max(atom.low, std::nextafter(-size, 0));
    atom.high = std::min(atom.high, std::nextafter(size, 0));
    atoms.push_back(atom);
  }
}

const Atom* ExactRule::atom_of(double value) const {
  const auto found = std::partition_point(atoms.begin(), atoms.end(),
                                          [&](const Atom& atom) { return atom.high < value; });
  return found != atoms.end() && found->low <= value ? &*found : nullptr;
}

Sample ExactRule::rest(const Sample& sample, std::vector<double>& room) const {
  Sample left = sample.below(size).above(-size);
  if (atoms.empty()) return left;
  room.clear();
  for (const Atom& atom : atoms) {
    room.insert(room.end(), left.first, left.below(atom.low).last);
    left = left.above(atom.high);
  }
  room.insert(room.end(), left.first, left.last);
  return {room.data(), room.data() + room.size(), sample.weight};
}

double pattern_bits(const NumberType& type, const std::vector<PatternCount>& counts,
                    double weight) {
  if (counts.empty()) return 0;
  uint64_t used = 0;
  double total = 0;
  for (const auto [pattern, count] : counts) {
    used |= pattern;
    total += count;
  }
  const uint32_t shift = unused_bits(type, used);
  std::vector<Count> keys;
  keys.reserve(counts.size());
  for (const auto [pattern, count] : counts) keys.push_back({type.key(pattern, shift), count});
  std::stable_sort(keys.begin(), keys.end(),
                   [](const Count& a, const Count& b) { return a.value < b.value; });
  size_t kept = 0;
  for (const Count& key : keys) {
    if (kept > 0 && keys[kept - 1].value == key.value) {
      keys[kept - 1].count += key.count;
    } else {
      keys[kept++] = key;
    }
  }
  keys.resize(kept);
  return 1 + std::min(kShiftBits + IntegerCode(std::move(keys)).bits(weight),
                      weight * total * type.width());
}

void write_patterns(Writer& writer, const NumberType& type, const std::vector<uint64_t>& patterns) {
  if (patterns.empty()) return;
  uint64_t used = 0;
  for (const uint64_t pattern : patterns) used |= pattern;
  const uint32_t shift = unused_bits(type, used);
  std::vector<int64_t> keys(patterns.size());
  for (size_t k = 0; k < keys.size(); ++k) keys[k] = type.key(patterns[k], shift);

  const IntegerCode code(counts_of(keys));
  if (kShiftBits + kFlushBits + code.bits() < static_cast<double>(keys.size()) * type.width()) {
    writer.bits(1, 1);
    writer.bits(shift, kShiftBits);
    code.write(writer, keys);
    return;
  }
  writer.bits(0, 1);
  for (const uint64_t pattern : patterns) writer.bits(pattern, type.width());
}

std::vector<uint64_t> read_patterns(Reader& reader, const NumberType& type, uint32_t count) {
  std::vector<uint64_t> patterns(count);
  if (count == 0) return patterns;
  if (reader.bits(1) == 0) {
    for (uint64_t& pattern : patterns) pattern = reader.bits(type.width());
    return patterns;
  }
  const auto shift = static_cast<uint32_t>(reader.bits(kShiftBits));
  if (shift >= type.width()) invalid("exact values are shifted past their width");
  std::vector<int64_t> keys(count);
  read_integers(reader, keys);
  for (uint32_t k = 0; k < count; ++k) patterns[k] = type.pattern(keys[k], shift);
  return patterns;
}

}  // namespace ldgmrd::sources
