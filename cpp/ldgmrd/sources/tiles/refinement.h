// Corrects a tile that is coded already, to a tighter bound.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/coded_block.h"
#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

class Refinement {
 public:
  // `inner` is the stretch as it was coded with this seed. It must outlive this, and not be bits.
  Refinement(const Stretch& stretch, const CodedBlock& inner, uint64_t seed);

  // With the first `count` entries within the bound.
  CodedBlock of(uint32_t count, double bound) const;

 private:
  Stretch stretch_;
  const CodedBlock& inner_;
  MarkedTile unmarked_;
  std::vector<uint8_t> decoded_;
};

}  // namespace ldgmrd::sources
