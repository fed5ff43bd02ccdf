#pragma once

#include "core/inference/sampler.h"

namespace bsps {

/// Draws from the posterior of the problem's model, by the method in `options`. Surfaces come back in the order of the
/// input's candidates.
///
/// With `earlier`, a posterior of the same problem and options, its chains go on and the result holds all draws.
/// On a stop request, returns the draws made so far; throws Stopped if there are none.
Posterior infer(const Problem& problem, const EngineOptions& options, const Job& job = {}, const Watcher& watcher = {},
                const Posterior* earlier = nullptr);

}  // namespace bsps
