// Tells values from bits, and biased bits from balanced ones.
#pragma once

#include "ldgmrd/container/container_writer.h"

namespace ldgmrd::container {

// Throws unless the settings suit the source.
SourceKind choose_source(const Input& input, const CompressSettings& settings,
                         const Progress& progress);

// The start decides, so that a pipe of balanced bits is read once.
bool is_biased(ByteSource& bits);

}  // namespace ldgmrd::container
