#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// Warns of candidates that seem to have seen their training rows, are in other units than the response, or cannot be
/// told apart. Throws InputError for one so far from the response that no weight could mend it.
/// Candidates whose values are still missing, as built-in ones are before a run, are passed over.
void check_candidates(const std::vector<CandidateSpec>& specs, Dataset& data);

}  // namespace bsps
