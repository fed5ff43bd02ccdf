#pragma once

#include <functional>

#include "core/base/aligned.h"

namespace bsps {

/// Returns a function's value and fills its gradient. Vectors are padded to `widest_vector`.
using Objective = std::function<double(const Floats& point, Floats& gradient)>;

/// Climbs by L-BFGS from `point`, which should be scaled so that the Hessian is near minus the identity. Stops after
/// `iterations`, or once a step gains less than `tolerance`. The value never falls. Returns it at each step.
std::vector<double> ascend(const Objective& objective, Floats& point, std::size_t iterations, double tolerance);

}  // namespace bsps
