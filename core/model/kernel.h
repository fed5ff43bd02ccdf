#pragma once

#include <cstddef>
#include <span>

#include <Eigen/Core>

#include "core/base/point.h"

namespace bsps {

/// Added to each correlation matrix's diagonal, so that sites a hair apart leave it positive definite.
inline constexpr double correlation_nugget = 1e-10;
/// How many ranges `correlate` takes at once: the doubles in the widest vector.
inline constexpr std::size_t ranges_at_once = 8;

/// The correlation of a surface between two places, exp(-distance / range), at several ranges: `result` gets
/// `ranges_at_once` values for each distance. It and `inverse_ranges` must be aligned.
void correlate(std::span<const double> distances, const double* inverse_ranges, double* result);
/// The same between one place and some sites, at one range.
Eigen::VectorXd correlations(const Point& place, std::span<const Point> sites, double range);
/// The paper's G(g): the same between all sites, with the nugget on its diagonal.
Eigen::MatrixXd dense_correlation(std::span<const Point> sites, double range);

}  // namespace bsps
