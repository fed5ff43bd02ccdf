#pragma once

#include <string>
#include <vector>

#include "core/model/observations.h"

namespace bsps {

/// A rival to the synthesis: weights that sum to 1 and are applied on the link scale.
struct Ensemble {
    std::string name;             ///< Its key in the JSON.
    std::vector<double> weights;  ///< Empty for Bates-Granger, whose weights are 1 / variance in each row.

    /// The mean and variance of the weighted mixture.
    Forecasts combine(const std::vector<Forecasts>& candidates) const;
};

/// The super learner's: not negative, with a sum of 1, and with the least loss on these rows.
std::vector<double> stacking_weights(const Observations& data);

/// The simple average, Bates-Granger, Bayesian model averaging and the super learner, learnt from training rows.
///
/// Bates-Granger is left out if a variance is zero. BMA uses `bic` if every candidate has one, else the training log
/// score. The super learner minimises squared error, or the deviance of a binary or count response.
std::vector<Ensemble> fit_ensembles(const Observations& training, const std::vector<double>& bic);

}  // namespace bsps
