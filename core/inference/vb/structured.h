#pragma once

#include "core/inference/posterior.h"

namespace bsps {

/// The quick fit, for every family: the Gaussian of Approximation, which keeps the dependence between surfaces and
/// between neighbours. Its intervals are approximate.
Posterior fit_structured(const Problem& problem, const EngineOptions& options, const Job& job);

}  // namespace bsps
