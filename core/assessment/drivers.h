#pragma once

#include "core/intake/swaps.h"
#include "core/prediction/results.h"

namespace bsps {

/// What the covariates of the built-in candidates do to the synthesis.
struct Drivers {
    struct Covariate : Swaps::Covariate {
        double importance = 0;      ///< Its share of the loss that shuffling adds. The shares sum to 1.
        std::vector<double> curve;  ///< The mean prediction at each step or category, with all else as it is.
    };
    std::vector<Covariate> covariates;  ///< The most important first.
    double added_loss = 0;              ///< By all of them, as a share of the loss of predicting the mean.

    static constexpr double noticeable = 0.02;  ///< Of that, or of an importance.
    bool is_noticeable() const { return added_loss > noticeable; }
};

Drivers find_drivers(const Swaps& swaps, const Dataset& data, const Predictor& predictor);

}  // namespace bsps
