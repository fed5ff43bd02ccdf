#pragma once

#include "core/base/archive.h"
#include "core/project/project.h"

namespace bsps {

/// The project's fields, by the names that they have in the file. Runs come back stored but not complete.
void describe(Archive& archive, Project& project);

}  // namespace bsps
