#include "ldgmrd/encoding/method.h"

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {

std::vector<Encoded> run_method(const Batch& batch, const Method& method) {
  require(batch.effort >= 1 && batch.effort <= 9, "effort must be from 1 to 9, got ", batch.effort);
  const FloatMode mode;
  return std::visit([&](const auto& knobs) { return encode_batch(batch, knobs); }, method);
}

}  // namespace ldgmrd
