#pragma once

#include "core/inference/posterior.h"

namespace bsps {

/// Up to this many sites, a nearest-neighbour surface keeps its whole covariance, as a dense one always does.
/// Beyond it the approximation also factorises over sites.
inline constexpr std::size_t full_covariance_sites = 500;

struct MeanFieldFit {
    Posterior posterior;
    std::vector<double> bounds;  ///< The variational bound after each iteration, up to a constant.
};

/// The paper's Algorithm 1, for a continuous response under the paper's priors. The ranges live on the grid's knots.
MeanFieldFit fit_mean_field(const Problem& problem, const EngineOptions& options, const Job& job);

}  // namespace bsps
