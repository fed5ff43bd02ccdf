#pragma once

#include "core/candidates/kriging/covariance.h"
#include "core/candidates/kriging/likeliest.h"

namespace bsps {

/// A group of up to this many points is kriged from all of them at once.
inline constexpr std::size_t most_points_at_once = 500;
/// With more points than this, the covariance is known so well that its mode serves alone.
inline constexpr std::size_t most_points_for_draws = 300;

/// A covariance with the evidence for it.
struct CovarianceFit {
    Covariance covariance;
    double log_posterior = -infinity;  ///< Comparable between kernels.
    /// From the posterior, if they were asked for and the points are so few that the mode would be too sure.
    std::vector<Covariance> draws;
};

/// The mode of the covariance's posterior under weak priors. Large groups enter by a composite likelihood over patches
/// of many sizes, so that both ranges are seen. If `kernel` is empty, the likeliest is taken, and the rougher in a near
/// tie.
CovarianceFit estimate_covariance(const FieldPoints& points, std::optional<Kernel> kernel, const Job& job,
                                  bool with_draws = false);

/// The generalised least-squares coefficients of a constant and of the covariates, under the likeliest ridge.
std::vector<double> estimate_trend(const FieldPoints& points, const Covariance& covariance);

/// The same without a covariance, from how values differ within each date and each stretch of the map.
std::vector<double> local_trend(const FieldPoints& points);

/// The values less such a trend.
FieldPoints less_trend(FieldPoints points, const std::vector<double>& trend);
double trend_at(const FieldPoints& points, std::size_t point, const std::vector<double>& trend);

}  // namespace bsps
