#pragma once

#include "core/inference/posterior.h"

namespace bsps {

/// Settles, from a rough first fit, the things about the default model's noise that depend on the weights:
///
/// - Each row's stated variance, `Problem::stated`, and the prior of its multiple.
/// - How much each of many rows at one place counts, `Problem::site_power`.
/// - Whether rows of small variance must be held back, `Problem::row_power`.
/// - Whether automatic noise has heavy tails. It has them if the residuals do, and they leave the mean alone.
/// - Whether automatic noise is local. It is neither that nor heavy-tailed if the scatter belongs to the surface.
///
/// With `earlier`, keeps all but the first as that posterior had them. Does nothing if the variances count in full.
void settle_noise(Problem& problem, const EngineOptions& options, const Job& job = {},
                  const Posterior* earlier = nullptr);

/// The quick fit of the same model with one weight for each candidate. `varying` is the posterior of `problem` as it
/// is. Surfaces come back in the order of the input's candidates. It `leaves_rows_out` if it will be judged on its own
/// rows.
Posterior fit_constant_weights(Problem problem, const Posterior& varying, const EngineOptions& options,
                               bool leaves_rows_out, const Job& job);

}  // namespace bsps
