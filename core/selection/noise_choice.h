#pragma once

#include <vector>

#include "core/base/decision.h"
#include "core/inference/problem.h"

/// The one choice of likelihood that the data make.
///
/// For a measurement, robust noise has heavy tails, and a variance that follows the features. It resists outliers and
/// gives the better intervals. But it discounts large residuals, which harms the mean where those are all of one sign,
/// where they belong to a rough surface, or where the surest rows call for other weights than the rest. Plain noise
/// counts all rows alike. Capped noise lies between: it discounts the noisy rows, and favours no sure ones.
namespace bsps {

/// Pilots take no seed from the options, so that every seed gets the same model.
inline constexpr std::uint64_t pilot_seed = 1;

struct LeftOutErrors {
    std::vector<std::size_t> rows;
    std::vector<double> squares;  ///< Of each of those.
};

/// Cuts the sites into five folds, and fits the surfaces without each in turn, at the hyperparameters of the problem's
/// `start`. Returns the errors at the sites left out. On a large map a few folds are enough.
LeftOutErrors cross_validate(Problem problem, const Job& job);

/// The statistic is the share by which robust noise errs more. Above the threshold the outcome is plain noise.
Decision compare_noise(const Problem& problem, const LeftOutErrors& robust, const LeftOutErrors& plain);

/// The slopes of the dispersion that fit these errors best, under the model's priors. A robust fit's own would not do,
/// since it errs in other rows than a plain one.
Hyper dispersion_pattern(const Problem& problem, const LeftOutErrors& errors);

/// An amount has no heavy tails to turn to, and a few huge ones would bend the weights to themselves. This compares the
/// residuals of the problem's `start`, a fit with one dispersion, with their variances. Above the threshold the
/// likelihood should be raised to the power 1 / statistic, as in a quasi-likelihood (Wedderburn, 1974).
Decision check_tails(const Problem& problem);

}  // namespace bsps
