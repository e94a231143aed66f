// A plane may store factors on the shares of its tuned graph's degrees. The best shares depend on
// the weights and on the effort, and in this way a better choice needs no new edition of graphs.
#pragma once

#include <array>
#include <cstdint>

#include "ldgmrd/graph/tuned.h"
#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::sources {

class DegreeFactors {
 public:
  // For every second one of kTunedDegrees. Those between get the mean, but degree 2 gets none.
  static constexpr size_t kSize = 6;
  static constexpr uint32_t kBitsOfEach = 5;
  // A shorter plane could not pay for its own, so it has the standard ones or none.
  static constexpr uint32_t kLeastLength = 1 << 15;

  DegreeFactors() = default;
  // They suit the second of two planes.
  static DegreeFactors standard();
  // The nearest that can be stored to 2 to these powers.
  explicit DegreeFactors(const std::array<double, kSize>& octaves);

  bool empty() const { return notches_ == decltype(notches_){}; }
  // Whether a reader would build the graph.
  bool allowed(uint32_t length, uint32_t code_bits) const;
  DegreeShares shares(uint32_t length, uint32_t code_bits) const;

  void write(Writer& writer, uint32_t length) const;
  static DegreeFactors read(Reader& reader, uint32_t length);

 private:
  std::array<int32_t, kSize> notches_{};
};

}  // namespace ldgmrd::sources
