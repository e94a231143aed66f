// The cosets of a code, each named by its syndrome. The map is a stored format, which
// docs/embedding-format.md defines. Bits are bytes that hold 0 or 1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/graph/elimination/solver.h"
#include "ldgmrd/syndromes/peeled_base.h"

namespace ldgmrd {

// A basis of the checks fixes the one code word that agrees with a word there. The syndrome is
// where the two differ on the other checks, the redundant ones.
class Cosets {
 public:
  // The graph must outlive this. Throws CoreTooLarge if peeling leaves too much.
  explicit Cosets(const Graph& graph, Progress progress = {});
  explicit Cosets(Graph&& graph, Progress progress = {}) = delete;

  const Graph& graph() const { return graph_; }
  // In increasing order: bit k of a syndrome belongs to the k-th.
  const std::vector<uint32_t>& redundant_checks() const { return redundant_; }
  // N minus the rank, which is N − M unless some code bits are redundant.
  uint32_t syndrome_bits() const { return static_cast<uint32_t>(redundant_.size()); }

  // Reads blocks × source_bits bytes and writes blocks × syndrome_bits.
  void syndrome(const uint8_t* words, uint8_t* syndromes, size_t blocks = 1,
                Progress progress = {}) const;

  // Adds the coset's leader: the word that is the syndrome on the redundant checks, and else zero.
  void add_leader(const uint8_t* syndrome, uint8_t* word) const;

  // encode() into the coset of this syndrome: the code word of the result, plus the leader, is
  // close to the block's source.
  Encoded encode(const Block& block, const uint8_t* syndrome, const EncodeOptions& options = {},
                 Progress progress = {}) const;

  // That word.
  std::vector<uint8_t> nearest(const Block& block, const uint8_t* syndrome,
                               const EncodeOptions& options = {}, Progress progress = {}) const;

 private:
  const Graph& graph_;
  PeeledBase base_;
  std::optional<Solver> solver_;  // for the code bits that the base leaves
  std::vector<uint32_t> redundant_;
};

}  // namespace ldgmrd
