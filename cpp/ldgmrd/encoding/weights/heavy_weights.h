#pragma once

#include <stdexcept>
#include <vector>

#include "ldgmrd/encoding/method.h"

namespace ldgmrd {

struct NoSuchWord : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

// Runs one method on weights from scale_weights(), which may be huge or +∞. The encoder sees them
// capped, and the errors that it leaves on heavy bits are mended; on wet bits, all of them.
std::vector<Encoded> encode_heavy_weights(const Batch& batch, const Method& method);

}  // namespace ldgmrd
