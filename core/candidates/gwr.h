#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// Geographically weighted regression (Brunsdon, Fotheringham and Charlton, 1998) with a bisquare kernel that reaches
/// to the k-th nearest row. Tuning chooses k by leave-one-out deviance.
std::unique_ptr<Learner> make_gwr();

}  // namespace bsps
