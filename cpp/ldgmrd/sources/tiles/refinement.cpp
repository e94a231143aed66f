#include "ldgmrd/sources/tiles/refinement.h"

#include "ldgmrd/sources/corrections/corrections.h"
#include "ldgmrd/sources/tiles/result_limits.h"
#include "ldgmrd/sources/tiles/tile_format.h"

namespace ldgmrd::sources {

Refinement::Refinement(const Stretch& stretch, const CodedBlock& inner, uint64_t seed)
    : stretch_(stretch),
      inner_(inner),
      unmarked_(stretch),
      decoded_(size_t{stretch.count} * stretch.type.bytes()) {
  decode_tile(inner.bytes.data(), inner.bytes.size(), stretch.type, stretch.count, stretch.shape,
              seed, decoded_.data(), nullptr);
  // The inner tile has the marks, and those entries need no correction.
  unmarked_.marks = Marks();
  unmarked_.stretch.masked = nullptr;
}

CodedBlock Refinement::of(uint32_t count, double bound) const {
  const NumberType type = stretch_.type;
  std::vector<uint8_t> wanted = decoded_;
  for (uint32_t place = 0; place < count; ++place) {
    if (stretch_.masked == nullptr || stretch_.masked[place] == 0)
      type.store(wanted.data(), place, type.load(stretch_.data, place));
  }
  MarkedTile tile = unmarked_;
  tile.stretch.data = wanted.data();
  const Stride stride(type, tile.bound.emplace(type, bound), tile.least(), tile.greatest());

  Writer writer = around(inner_, Way::refined);
  writer.bits(1, 1);
  const ResultLimits none(type);
  none.write(writer);
  std::vector<uint8_t> results = decoded_;
  write_corrections(writer, tile, stride, none.ranks(), results.data());
  return {stretch_.count, writer.bytes(), Errors(stretch_, tile.missing, results.data()),
          inner_.is_field};
}

}  // namespace ldgmrd::sources
