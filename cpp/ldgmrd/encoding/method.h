// The encoders, run as they are. Programs call encode() in encode.h.
#pragma once

#include <variant>
#include <vector>

#include "ldgmrd/encoding/batch.h"
#include "ldgmrd/encoding/decimation/reference.h"
#include "ldgmrd/encoding/decimation/windowed.h"
#include "ldgmrd/encoding/elimination/elimination.h"
#include "ldgmrd/encoding/exhaustive.h"
#include "ldgmrd/encoding/soft/soft.h"

namespace ldgmrd {

using Method = std::variant<Windowed, Soft, Reference, Exact, Elimination>;

// For callers that have worked out β, and finite weights near 1: nothing is scaled or mended.
std::vector<Encoded> run_method(const Batch& batch, const Method& method);

}  // namespace ldgmrd
