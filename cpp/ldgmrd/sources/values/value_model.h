// Numbers under squared error.
#pragma once

#include <memory>

#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

std::unique_ptr<Model> model_of_values(const Stretch& stretch);

}  // namespace ldgmrd::sources
