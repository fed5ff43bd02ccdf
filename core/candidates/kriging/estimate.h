#pragma once

#include "core/candidates/kriging/covariance.h"

namespace bsps {

inline constexpr std::size_t most_slopes = 16;

/// A group of up to this many points is kriged from all of them at once.
inline constexpr std::size_t most_points_at_once = 500;

/// A covariance with the evidence for it.
struct CovarianceFit {
    Covariance covariance;
    double log_posterior = -infinity;  ///< Comparable between kernels.
};

/// The mode of the covariance's posterior under weak priors. Large groups enter by a composite likelihood over patches
/// of many sizes, so that both ranges are seen. If `kernel` is empty, the likeliest is taken, and the rougher in a near
/// tie.
CovarianceFit estimate_covariance(const FieldPoints& points, std::optional<Kernel> kernel, const Job& job);

/// The generalised least-squares coefficients of a constant and of the covariates, under a weak ridge.
std::vector<double> estimate_trend(const FieldPoints& points, const Covariance& covariance);

/// The same without a covariance, from how values differ within each date and each stretch of the map.
std::vector<double> local_trend(const FieldPoints& points);

/// The values less such a trend.
FieldPoints less_trend(FieldPoints points, const std::vector<double>& trend);
double trend_at(const FieldPoints& points, std::size_t point, const std::vector<double>& trend);

}  // namespace bsps
