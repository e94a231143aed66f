// The bands of a tree in the order of their coding, how each is scanned, and which earlier ones
// tell where it is large.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/fields/context_kernels.h"
#include "ldgmrd/sources/fields/split_tree.h"

namespace ldgmrd::sources::fields {

// A band's frequencies along one axis are part `part` of 2^`splits` equal ones.
struct Frequencies {
  uint32_t splits = 0;
  uint32_t part = 0;
  double width = 1;

  double middle() const { return (part + 0.5) * width; }
};

struct Band {
  Shape shape;  // of at least three axes
  size_t offset;
  std::vector<Frequencies> frequencies;
  // From the shortest to the longest, of which those over 8 count as 8. Rows run along the last,
  // a sheet holds the last two, and the others count the sheets.
  std::vector<uint32_t> axes{};
  // About 2 log₂ of the mean size of its coefficients, plus a constant; 0 if all are zero.
  uint32_t level = 0;
  std::vector<uint32_t> guides{};  // indices of earlier bands, the nearest first

  uint32_t columns() const { return shape[axes.back()]; }
  uint32_t rows() const { return shape[axes.end()[-2]]; }
  size_t sheets() const { return volume(shape) / columns() / rows(); }
};

// From low frequencies to high, without levels or guides.
std::vector<Band> bands_of(const SplitTree& tree);
// Once the levels are known.
void find_guides(std::vector<Band>& bands);

// Entry (sheet, row, column) of a band's scan is at sheets[sheet] + rows[row] + columns[column].
struct Places {
  std::vector<uint32_t> sheets;
  std::vector<uint32_t> rows;
  std::vector<uint32_t> columns;
};

// Where the band's own coefficients are, among those of all bands.
Places own_places(const Band& band);
// Where the entries of `guide` that lie over the band's are, if it is kept as scanned from `start`.
Places guide_places(const Band& band, const Band& guide, size_t start);

}  // namespace ldgmrd::sources::fields
