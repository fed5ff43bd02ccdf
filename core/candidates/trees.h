#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// Boosted trees or a random forest, from XGBoost. Tuning tries a few settings against a fifth of the rows, and stops
/// boosting when that fifth no longer gains.
std::unique_ptr<Learner> make_trees(LearnerKind kind);

}  // namespace bsps
