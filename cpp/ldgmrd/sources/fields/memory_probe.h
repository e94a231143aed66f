// A quick look at whether neighbours say anything of each other.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/number_type.h"

namespace ldgmrd::sources::fields {

// For each axis of a box in C order, about the bits a value that its neighbours along that axis
// would save. It is 0 where chance could explain them. Only a sample is read, in which NaN, fill
// values and outliers count for little, and masked entries for nothing. `masked` may be null.
std::vector<double> bits_saved_by_axis(const NumberType& type, const uint8_t* data,
                                       const uint8_t* masked, const std::vector<uint64_t>& shape);

}  // namespace ldgmrd::sources::fields
