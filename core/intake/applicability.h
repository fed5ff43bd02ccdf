#pragma once

#include <memory>
#include <vector>

#include "core/intake/built_model.h"

namespace bsps {

/// The covariates to which the built-in models can be applied: those near some training row's (the area of
/// applicability; Meyer and Pebesma, 2021). Each covariate counts in sds, times how much the models lean on it.
struct Applicability {
    BuiltModel reader;             ///< Has the terms of all models, and is never fitted.
    std::vector<double> scales;    ///< By term: what a unit, or another category, adds to a distance.
    std::vector<double> training;  ///< The terms' values at some training rows, row after row.
    double greatest_distance = 0;

    /// Null if no model has covariates. `swaps` have the models' predictions.
    static std::shared_ptr<const Applicability> of(const std::vector<std::shared_ptr<const BuiltModel>>& models,
                                                   const CovariateSource& source, const Dataset& data,
                                                   const Settings& settings, const Swaps& swaps);
    /// Fills in `data.unlike_training`, for all but the training rows.
    void mark(const CovariateSource& source, Dataset& data) const;
    Decision decision() const;
};

}  // namespace bsps
