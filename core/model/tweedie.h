#pragma once

#include <utility>

#include "core/model/censoring.h"

namespace bsps {

/// Tweedie's distribution of power 1.5: the sum of a Poisson number of exponential parts, so that it can be exactly 0.
/// With the mean μ and the dispersion φ, its variance is φ μ^1.5 (Jørgensen, 1987).
struct Tweedie {
    double count;  ///< Of parts, on average: λ = 2 √μ / φ.
    double size;   ///< Of a part, on average: θ = φ √μ / 2.

    static Tweedie with_moments(double mean, double variance) {
        return {2 * square(mean) / variance, variance / (2 * mean)};
    }

    double cdf(double value) const;
    double quantile(double probability) const;
    /// The continuous ranked probability score, with this share of further zeros mixed in.
    double crps(double observed, double zeros = 0) const;
};

/// The log density of a value, or the log probability of a zero. The first gradient is by the mean.
RowTerm tweedie_term(double value, double mean, double dispersion);
/// Likewise for the probability of lying beyond a limit.
RowTerm tweedie_term(const Censored& row, double mean, double dispersion);

}  // namespace bsps
