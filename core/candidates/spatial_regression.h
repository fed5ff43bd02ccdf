#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// A linear model plus a nearest-neighbour Gaussian process. The two are fitted in turn, the process by the quick
/// variational fit. Row weights reach the linear part only.
std::unique_ptr<Learner> make_spatial_regression();

}  // namespace bsps
