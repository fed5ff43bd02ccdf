#pragma once

#include <Eigen/Core>

#include <span>

#include "core/base/point.h"

namespace bsps {

/// The paper's G(g): exp(-distance / range) between all sites, with the nugget on its diagonal.
Eigen::MatrixXd dense_correlation(std::span<const Point> sites, double range);

}  // namespace bsps
