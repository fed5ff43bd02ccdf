#pragma once

#include "core/model/observations.h"

/// A log link turns any doubt about a weight, and any extrapolation, into a factor. So a link that exceeds the
/// ceiling c by d counts as c + d / (1 + 2d). Below the ceiling nothing changes, and no link can stand for more
/// than 2.5 times the largest training response.
namespace bsps {

/// The log of 1.5 times the largest training response, per unit of exposure.
double ceiling_of(const Observations& training);

/// The same terms with each row's link bent at its own ceiling. Links and ceilings are in units of `scale`.
Likelihood bent_at(std::vector<double> ceilings, double scale, Likelihood terms);

/// Returns the mean and variance of a normal whose exponential has the same two moments as that of the bent link.
std::pair<double, double> bent_moments(double mean, double variance, double ceiling);

/// The distribution of a response whose logarithm is modelled. The mean of a lognormal comes from its far tail, and
/// grows without bound with its variance. So its mean and sd are those with the tail bent too, beyond the ceiling or
/// the median if that is higher. Its intervals are left as they are.
std::shared_ptr<const Predictive> logged_response(double tail, double ceiling);

}  // namespace bsps
