// Turns a tile whose values are further apart than those of its type into small integers. Those
// take fewer bits to keep exactly than the values take to keep within a tight bound.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/sources/marks/marked_tile.h"
#include "ldgmrd/sources/palettes/grid_fit.h"
#include "ldgmrd/sources/palettes/palette.h"

namespace ldgmrd::sources {

// A kind is a loose pattern or a distinct value, and several values may share a level.
struct Indexing {
  Palette palette;
  std::vector<uint32_t> indices;  // of each kind
  std::vector<uint64_t> results;  // the pattern that it comes back as
};

class PaletteChoice {
 public:
  // The tile must have a bound, and outlive this.
  explicit PaletteChoice(const MarkedTile& tile);

  // Those that are worth trying, which is as a rule none.
  const std::vector<Indexing>& indexings() const { return indexings_; }
  // Of each entry.
  std::vector<uint32_t> indices(const Indexing& indexing) const;
  std::vector<uint8_t> results(const Indexing& indexing) const;

 private:
  using Places = std::vector<uint64_t>;  // of each value's level

  bool find_kinds();
  bool try_grid(const GridFit& fit, uint64_t merged);
  Places greedy_places() const;
  std::optional<Indexing> indexed(const Places& places, LevelGrid grid, bool packs) const;
  // Whether the values from rank `low` to `high` may all come back as this one.
  bool serves(uint64_t rank, uint64_t low, uint64_t high) const;
  uint64_t between(uint64_t low, uint64_t high) const;

  const MarkedTile& tile_;
  NumberType type_;
  ErrorBound bound_;
  std::vector<uint64_t> loose_;  // patterns
  std::vector<uint64_t> ranks_;  // of the other kinds, in rising order
  std::vector<uint32_t> kinds_;  // of each entry
  std::vector<Indexing> indexings_;
};

}  // namespace ldgmrd::sources
