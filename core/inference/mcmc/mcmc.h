#pragma once

#include "core/inference/sampler.h"
#include "core/inference/vb/approximation.h"

namespace bsps {

/// The default sampler: Hamiltonian Monte Carlo on all unknowns at once, in the coordinates of Whitening.
/// Chains start from scattered draws about the variational fit, or from the last draws of `earlier`.
std::unique_ptr<Sampler> make_mcmc_sampler(const Problem& problem, const EngineOptions& options,
                                           const Posterior* earlier);

/// The approximation at the mean of the hyperparameters over a warm-up of that sampler.
std::unique_ptr<Approximation> approximate_after_warm_up(const Problem& problem, std::size_t iterations,
                                                         std::uint64_t seed, const Job& job);

}  // namespace bsps
