#pragma once

#include <Eigen/Core>

#include "core/candidates/learner.h"

namespace bsps {

/// Values of a continuous field at some places, or the places at which it is wanted.
struct FieldPoints {
    std::vector<Point> places;  ///< On axes that run east, north and up.
    /// Each group is a field of its own, with the same covariance. Missing for none of them.
    std::vector<double> groups;
    std::size_t width = 0;
    std::vector<double> covariates;  ///< Standardised; `width` for each point.
    std::vector<double> values;
    std::vector<double> noise;  ///< The variance that each value is known to have, beyond the field's nugget.

    /// With no covariates or values yet.
    static FieldPoints at(const Frame& frame, const Rows& rows);

    std::size_t size() const { return places.size(); }
    Eigen::Map<const Eigen::VectorXd> covariates_of(std::size_t point) const {
        return {covariates.data() + point * width, static_cast<Eigen::Index>(width)};
    }
    FieldPoints subset(const Rows& chosen) const;
    void append(const FieldPoints& more);
    /// The points of each group, in the order of a Z curve over the map.
    std::vector<Rows> by_group() const;
};

void describe(Archive& archive, FieldPoints& points);

/// Every `stride`-th. Points along a Z curve stay spread over the map.
Rows thinned(const Rows& points, std::size_t stride);

}  // namespace bsps
