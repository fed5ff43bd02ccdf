#pragma once

#include "core/inference/posterior.h"

namespace bsps {

enum class Purpose : std::uint8_t {
    inference,  ///< The surfaces' sds will be reported, so they are made to match the posterior's.
    candidate,  ///< Only predictions are wanted, and the variance and range are yet to be found.
    rival       ///< Only predictions are wanted. For yes and no, the variance and range are those of another fit.
};

/// The quick fit, for every family: the Gaussian of Approximation, which keeps the dependence between surfaces and
/// between neighbours. Its intervals are approximate.
Posterior fit_structured(const Problem& problem, const EngineOptions& options, Purpose purpose, const Job& job);

}  // namespace bsps
