#pragma once

#include "core/base/decision.h"
#include "core/inference/posterior.h"

namespace bsps {

struct SelectedModel {
    Problem problem;  ///< With the model, and with a pilot fit to start from.
    Decisions decisions;
};

/// Settles what the options leave to the data: the noise of a measurement or an amount, and how many sites carry the
/// weights. The pilot fits take no seed from the options, so every seed gets the same model.
SelectedModel select_model(const Observations& training, const EngineOptions& options, const Job& job = {});

/// Drops the heavy tails, and fixes the dispersion's slopes at those of `pattern`.
void fix_dispersion_pattern(Problem& problem, const Hyper& pattern, RowWeighting weighting);

/// The quick fit of the same model with one weight for each candidate. `varying` is the posterior of `problem` as it
/// is. Surfaces come back in the order of the input's candidates. It `leaves_rows_out` if it will be judged on its own
/// rows.
Posterior fit_constant_weights(Problem problem, const Posterior& varying, std::uint64_t seed, bool leaves_rows_out,
                               const Job& job);

}  // namespace bsps
