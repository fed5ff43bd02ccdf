#pragma once

#include "core/model/family.h"

namespace bsps {

/// What is known of a measurement that lies beyond a limit of detection.
struct Censored {
    double side = 0;  ///< -1 if it is below the limit, 1 if above, and 0 if it was measured.
    double limit = 0;
};

/// log Φ(z) and φ(z) / Φ(z), however far down z lies.
std::pair<double, double> log_cdf_and_ratio(double z);

/// The log of the probability that a measurement with this link, variance and tail lies beyond its limit.
RowTerm censored_measurement(const Censored& row, double link, double variance, double tail);

/// The mean of a normal variable, given that it is censored so.
double mean_beyond(const Censored& row, double mean, double sd);

/// The normal distribution that fits these values best, of which some are censored. Returns its mean and sd.
Scaling censored_normal(std::span<const double> values, std::span<const Censored> censored);

}  // namespace bsps
