#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// Finds the attached candidates that have seen the `training` rows, and records that in `data`. The user's word is
/// taken either way. The `test` rows can raise a warning or clear a doubt, but never mark a candidate on their own.
void check_provenance(const std::vector<CandidateSpec>& specs, const std::vector<std::size_t>& training,
                      const std::vector<std::size_t>& test, Dataset& data);

}  // namespace bsps
