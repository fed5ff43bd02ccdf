#pragma once

#include "core/model/family.h"

namespace bsps {

/// What is known of a measurement that lies beyond a limit of detection.
struct Censored {
    double side = 0;  ///< -1 if it is below the limit, 1 if above, and 0 if it was measured.
    double limit = 0;
};

/// The likelihood of an additive family, in which a censored row counts by the probability that it lies beyond its
/// limit. That is the normal one, whatever the tails. `censored` is by row, or empty.
Likelihood censored_likelihood(Family family, const std::vector<double>& response,
                               const std::vector<Censored>& censored, const std::vector<float>& excess,
                               std::vector<float> power);

/// The mean of a normal variable, given that it is censored so.
double mean_beyond(const Censored& row, double mean, double sd);

/// The normal distribution that fits these values best, of which some are censored. Returns its mean and sd.
Scaling censored_normal(std::span<const double> values, std::span<const Censored> censored);

}  // namespace bsps
