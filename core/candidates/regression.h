#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// A linear, quadratic or additive model with the family's canonical link. Smoothness is chosen by restricted maximum
/// likelihood, through the updates of Wood and Fasiolo (2017). A faint ridge settles collinearity and separation.
std::unique_ptr<Learner> make_regression(LearnerKind kind);

}  // namespace bsps
