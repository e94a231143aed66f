// Sorts the values of a block into groups by the scales of their rows and columns. Each group gets
// codebooks of its own, at the same noise.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

// A value's group is the level of its row plus that of its column, held within the groups.
struct Scales {
  static constexpr uint32_t kMaxGroups = 32;

  uint32_t groups = 1;
  uint32_t row_length = 1;
  uint32_t first_column = 0;  // of the block's first value
  std::vector<int64_t> rows{};
  std::vector<int64_t> columns{};  // none if all levels are 0

  // One group, unless more promise to pay. Sizes count from `centre`, and up to `cap`.
  static Scales fit(const Stretch& stretch, const std::vector<double>& values, double centre,
                    double cap);

  std::vector<uint8_t> groups_of(uint32_t count) const;
  void write(Writer& writer) const;
  static Scales read(Reader& reader, uint32_t count);
};

}  // namespace ldgmrd::sources
