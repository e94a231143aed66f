// Encodes all the tiles of an array to one target, with only a few of them in memory at a time.
//
// A batch of tiles shares one search for the noise. If there are several batches, a first pass
// shares out the target, so that they end with about one slope. The bytes depend on neither the
// threads nor the SIMD level.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/sources/coded_block.h"

namespace ldgmrd::sources {

// With neither a rate nor a distortion, the tiles' rules are the only target.
struct BatchOptions {
  std::optional<double> rate{};        // a budget in bits a value
  std::optional<double> distortion{};  // a ceiling on the mean squared error
  bool lossless = false;               // whatever those allow
  int effort = 5;
  uint64_t seed = 0;
  unsigned threads = 1;
  // The tiles take at most their budget, 0.1 % more, and these bytes ...
  double spare_bytes = 64;
  double frame_bytes = 0;  // ... when each counts as this much larger than it is.
  uint64_t values = 0;     // of the array
  uint64_t tiles = 0;
  uint64_t batch_tiles = 1;  // at most
};

// Gives the tiles in order, and takes them back encoded.
class TileTraffic {
 public:
  virtual ~TileTraffic() = default;
  // Before each pass.
  virtual void restart(bool last) = 0;
  // The next tiles, which stay valid until the next call.
  virtual std::vector<Stretch> take(uint64_t tiles) = 0;
  virtual void store(CodedBlock block) = 0;
};

struct BatchOutcome {
  Errors errors;
  // Only a budget can be out of reach, as when it cannot say where the NaNs are.
  bool on_target;
};

BatchOutcome encode_in_batches(TileTraffic& traffic, const BatchOptions& options,
                               const Progress& progress);

}  // namespace ldgmrd::sources
