// The numbers that the indices of an inner tile stand for. Stored files depend on all of it;
// docs/format.md defines it.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/number_type.h"

namespace ldgmrd::sources {

inline NumberType index_type() { return {NumberType::Kind::unsigned_integer, 4}; }
// Above every index of a tile of so many entries. Numbers of 16 bits fit, however few they are.
inline uint32_t index_limit(uint32_t count) { return (1U << 17) + 2 * count; }

// The points origin + place × step. A step of 0 is no grid.
struct LevelGrid {
  double origin = 0;
  double step = 0;

  // The rank from which a level is told, if `before` is that of the level below it.
  uint64_t guess(const NumberType& type, uint64_t place, uint64_t before) const {
    return step == 0 ? before : type.rank(type.nearest(origin + static_cast<double>(place) * step));
  }
};

// The lowest indices that occur stand for the loose patterns, and the others for the levels.
struct Palette {
  std::vector<uint64_t> loose;
  LevelGrid grid;
  // From the place of each level to the next. If there are none, the indices are as far apart.
  std::vector<int64_t> gaps{};
  std::vector<int64_t> shifts{};  // of each level's rank from its guess

  void write(Writer& writer, const NumberType& type) const;
  size_t bytes(const NumberType& type) const;
};

// Reads a palette, and stores the numbers that these indices stand for.
void read_palette(Reader& reader, const NumberType& type, const std::vector<uint32_t>& indices,
                  uint8_t* out);

}  // namespace ldgmrd::sources
