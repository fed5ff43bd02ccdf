#pragma once

#include <Eigen/Core>

#include <functional>

#include "core/base/random.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// How many joint draws make the interval of a mean over an area.
inline constexpr Eigen::Index joint_draws = 1024;

/// A field's covariance by distance, and the places where it was read with noise.
struct KrigedField {
    std::function<double(double)> covariance;
    double nugget;
    std::span<const Point> sites;
    const PointIndex* index;  ///< Of the sites. Null if there are none.
};

/// Draws of what kriging a field from its sites gets wrong, with a column for each place. Each is drawn given the
/// nearest sites and earlier places, and is then scaled to its share of that error plus `noise`.
Eigen::ArrayXXf kriging_errors(const KrigedField& field, double noise, std::span<const Point> places, Random& random);

Eigen::ArrayXf joint_normals(Random& random);

}  // namespace bsps
