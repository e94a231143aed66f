// Writes a container of the version that suits the source.
#pragma once

#include "ldgmrd/container/container.h"

namespace ldgmrd::container {

struct Input {
  ByteSource& entries;
  ArrayForm form;
  bool in_memory;  // so that another pass costs next to nothing
  const uint8_t* masked = nullptr;
};

ContainerInfo write_container(const Input& input, ByteSink& sink, const CompressSettings& settings,
                              const Progress& progress);

}  // namespace ldgmrd::container
