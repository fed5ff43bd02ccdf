#pragma once

#include "core/model/observations.h"

/// A log link turns any doubt about a weight, and any extrapolation, into a factor. So a link that exceeds the
/// ceiling c by d counts as c + d / (1 + 2d). Below the ceiling nothing changes, and no mean can be more than 2.5 times
/// the largest training response.
namespace bsps {

/// The log of 1.5 times the largest training response, per unit of exposure.
double ceiling_of(const Observations& training);

/// The same terms with each row's link bent at its own ceiling. Links and ceilings are in units of `scale`.
Likelihood bent_at(std::vector<double> ceilings, double scale, Likelihood terms);

/// Returns the mean and variance of a normal whose exponential has the same two moments as that of the bent link.
std::pair<double, double> bent_moments(double mean, double variance, double ceiling);

}  // namespace bsps
