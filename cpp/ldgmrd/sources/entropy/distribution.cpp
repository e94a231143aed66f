#include "ldgmrd/sources/entropy/distribution.h"

#include <array>
#include <cmath>

namespace ldgmrd::sources {
namespace {

using Kind = Distribution::Kind;

constexpr uint32_t kDepthBits = 7;
constexpr uint32_t kKindBits = 2;
constexpr int64_t kMaxRootLength = 16;
constexpr int64_t kMaxTilt = 1 << 24;

// Goes through the nodes in order. It calls kind() for each, and part(kind, start, depth) for each
// that is a slope or a point.
template <class NextKind, class NextPart>
void walk(uint64_t start, uint32_t depth, const NextKind& kind, const NextPart& part) {
  const Kind found = kind();
  if (found == Kind::halves) {
    if (depth == 0) invalid("a model halves a single value");
    walk(start, depth - 1, kind, part);
    walk(start + (uint64_t{1} << (depth - 1)), depth - 1, kind, part);
  } else if (found != Kind::empty) {
    part(found, start, depth);
  }
}

}  // namespace

double Distribution::Part::ratio() const {
  return 1 + kTiltUnit * std::abs(static_cast<double>(tilt)) / (root << cell_depth());
}

double Distribution::Part::stair_sum() const {
  const double factor = ratio();
  double sum = 0;
  for (uint32_t j = 0; j < 1U << cell_depth(); ++j) sum = sum * factor + 1;
  return sum;
}

Spans Distribution::spans() const {
  Spans found{base, depth, {}};
  for (const Part& part : parts) {
    const uint32_t count = 1U << part.cell_depth();
    const uint32_t each = part.depth - part.cell_depth();
    const double ratio = part.ratio();
    std::array<double, 1U << Part::kCellDepth> stair{};
    stair[0] = static_cast<double>(part.root) * part.root / part.stair_sum();
    for (uint32_t j = 1; j < count; ++j) stair[j] = stair[j - 1] * ratio;
    for (uint32_t j = 0; j < count; ++j) {
      found.list.push_back(
          {part.start + (uint64_t{j} << each), each, stair[part.tilt < 0 ? count - 1 - j : j]});
    }
  }
  return found;
}

void Distribution::write(Writer& writer) const {
  writer.bits(depth, kDepthBits);
  writer.signed_number(static_cast<int64_t>(base) >> base_shift());
  auto node = nodes.begin();
  auto part = parts.begin();
  int64_t length = 1;
  const auto write_kind = [&] {
    writer.bits(static_cast<uint64_t>(*node), kKindBits);
    return *node++;
  };
  walk(0, depth, write_kind, [&](Kind kind, uint64_t start, uint32_t span) {
    if (kind == Kind::point) writer.bits(part->start - start, span);
    writer.signed_number(bit_length(part->root) - length);
    length = bit_length(part->root);
    writer.bits(part->root, static_cast<uint32_t>(length - 1));
    if (part->depth > 0) writer.signed_number(part->tilt);
    ++part;
  });
}

Distribution Distribution::read(Reader& reader) {
  Distribution found;
  found.depth = static_cast<uint32_t>(reader.bits(kDepthBits));
  if (found.depth > 64) invalid("a model spans over 64 bits");
  found.base = static_cast<uint64_t>(reader.signed_number()) << found.base_shift();
  int64_t length = 1;
  const auto read_kind = [&] { return static_cast<Kind>(reader.bits(kKindBits)); };
  walk(0, found.depth, read_kind, [&](Kind kind, uint64_t start, uint32_t span) {
    Part part{start, span, 0, 0};
    if (kind == Kind::point) part = {start + reader.bits(span), 0, 0, 0};
    const int64_t change = reader.signed_number();
    if (change < 1 - length || change > kMaxRootLength - length) invalid("a weight is too large");
    length += change;
    const auto rest = static_cast<uint32_t>(length - 1);
    part.root = static_cast<uint32_t>(uint64_t{1} << rest | reader.bits(rest));
    if (part.depth > 0) part.tilt = reader.signed_number();
    if (part.tilt < -kMaxTilt || part.tilt > kMaxTilt) invalid("a tilt is too large");
    if (found.parts.size() == kMaxParts) invalid("a model has too many parts");
    found.parts.push_back(part);
  });
  return found;
}

}  // namespace ldgmrd::sources
