#pragma once

#include <vector>

#include "core/assessment/metrics.h"
#include "core/intake/built_model.h"

/// Small cross-validations of kriging, by which --auto compares ways to model the response.
namespace bsps {

/// Out-of-fold predictions of a sample of the training rows.
struct KrigingTrial {
    Rows rows;
    Forecasts forecasts;

    /// Trials on one dataset have the same rows.
    static KrigingTrial of(const std::vector<Term>& terms, const CovariateSource& source, const Dataset& data,
                           const Settings& settings, const Job& job);

    /// For the family and transform that the trial was made with.
    Forecaster as_stated(const Dataset& data) const;
    /// For a trial of the plain response: with the variance of an amount, which grows as the mean to the power 1.5.
    Forecaster as_amount(const Dataset& data) const;
};

/// Each row's log score: minus the log of the probability of a narrow band about its response, or of lying beyond its
/// detection limit. It is in the response's own units whatever the transform, and the response must be positive.
std::vector<double> log_scores(const Forecaster& forecaster, const Dataset& data, const Rows& rows);
std::vector<double> squared_errors(const Forecaster& forecaster, std::span<const double> observed);

/// By how much the challenger's mean loss is below the incumbent's.
Difference gain_of(const std::vector<double>& challenger, const std::vector<double>& incumbent);

}  // namespace bsps
