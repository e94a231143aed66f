#pragma once

#include <vector>

#include "ldgmrd/encoding/method.h"

namespace ldgmrd {

// Runs one method on weights of any scale, infinite ones included, and fills in each open β.
std::vector<Encoded> encode_any_weights(const Batch& batch, const Method& method);

}  // namespace ldgmrd
