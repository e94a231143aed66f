// How a tile is written and read. In order: its marks, the way of its other entries and their code,
// the limits of the results, and their corrections. A tile of bits has only the code.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ldgmrd/sources/coded_block.h"
#include "ldgmrd/sources/marks/marked_tile.h"
#include "ldgmrd/sources/palettes/palette.h"
#include "ldgmrd/sources/planes.h"

namespace ldgmrd::sources {

// Only a box can be a field or patches. The last two hold an inner tile, of an earlier way.
enum class Way : uint8_t { values, two_blocks, rounded, field, patches, indexed, refined };

struct Coding {
  uint64_t seed;
  int effort;
  Progress progress;
};

// Writes the entries that have no mark, and gives what they will decode to.
using Body = std::function<void(Writer& writer, PlaneWriter& planes, uint8_t* results)>;

// The body's errors are about as large as `noise`. If it is 0, they are within the tile's bound.
CodedBlock write_tile(const MarkedTile& tile, Way way, double noise, const Coding& coding,
                      const Body& body);
// All that follows the body. It turns the body's results into the tile's.
void write_finish(Writer& writer, const MarkedTile& tile, double noise, uint8_t* results,
                  const Progress& progress);

// The start of a tile without marks, up to the end of its inner tile.
Writer around(const CodedBlock& inner, Way way);
// `indices` is a tile of index_type(), for which the palette gives these results.
CodedBlock write_indexed_tile(const MarkedTile& tile, const CodedBlock& indices,
                              const Palette& palette, const uint8_t* results);

// What a reader knows of a tile from outside it.
struct TileForm {
  NumberType type;
  uint32_t count;
  const std::vector<uint32_t>& shape;
  uint64_t seed;
  Way last_way = Way::refined;
};

// As decode_tile(), but it only sets bytes of `masked`, and clears none.
void read_tile(Reader reader, const TileForm& form, uint8_t* out, uint8_t* masked);

}  // namespace ldgmrd::sources
