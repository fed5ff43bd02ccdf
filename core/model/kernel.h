#pragma once

#include <cstddef>
#include <span>

#include <Eigen/Core>

#include "core/base/point.h"
#include "core/model/kernel_kind.h"

namespace bsps {

/// Added to each correlation matrix's diagonal, so that sites a hair apart leave it positive definite. A smooth kernel
/// needs more, or a site would follow from its neighbours more closely than single precision can say.
inline double correlation_nugget(Kernel kernel) {
    return kernel == Kernel::exponential ? 1e-10 : 1e-4;
}
/// How many ranges `correlate` takes at once: the doubles in the widest vector.
inline constexpr std::size_t ranges_at_once = 8;

/// The correlation of a surface between two places at several ranges: `result` gets
/// `ranges_at_once` values for each distance, of which the first `ranges` are filled. It and `inverse_ranges` must be
/// aligned.
void correlate(Kernel kernel, std::span<const double> distances, const double* inverse_ranges, double* result,
               std::size_t ranges = ranges_at_once);
/// The same between one place and some sites, at one range.
Eigen::VectorXd correlations(const Point& place, std::span<const Point> sites, double range,
                             Kernel kernel = Kernel::exponential);
/// The paper's G(g): the same between all sites, with the nugget on its diagonal.
Eigen::MatrixXd dense_correlation(std::span<const Point> sites, double range, Kernel kernel = Kernel::exponential);

}  // namespace bsps
