#pragma once

#include "core/inference/sampler.h"

namespace bsps {

inline constexpr std::size_t default_gibbs_warmup = 1000;
inline constexpr std::size_t default_gibbs_draws = 2000;

/// The paper's sampler, under the paper's priors, for a continuous or binary response. Simple, and slow to mix.
std::unique_ptr<Sampler> make_gibbs_sampler(const Problem& problem, const EngineOptions& options,
                                            const Posterior* earlier);

}  // namespace bsps
