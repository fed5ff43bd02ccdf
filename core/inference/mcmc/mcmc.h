#pragma once

#include "core/inference/sampler.h"

namespace bsps {

/// The default sampler: Hamiltonian Monte Carlo on all unknowns at once, in the coordinates of Whitening.
/// Chains start from scattered draws about the variational fit, or from the last draws of `earlier`.
std::unique_ptr<Sampler> make_mcmc_sampler(const Problem& problem, const EngineOptions& options,
                                           const Posterior* earlier);

}  // namespace bsps
