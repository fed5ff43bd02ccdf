#pragma once

#include <Eigen/Core>

#include <optional>
#include <vector>

#include "core/model/priors.h"

namespace bsps {

/// The coordinates in which the sampler moves the hyperparameters.
///
/// What the data tell about a surface is mostly its roughness, the sd over a root of the range, and on a linear
/// scale. In logs a weak surface would have a long flat tail next to a sharp wall, and no one step would suit both. So
/// each sd is replaced by t, where roughness = unit * softplus(t): linear over the bulk, logarithmic near zero.
class Reparameterisation {
public:
    /// Leaves the priors' positions as they are.
    Reparameterisation() = default;
    /// Takes each unit from `positions`, one typical draw a column.
    Reparameterisation(const Priors& priors, const Eigen::MatrixXd& positions);

    Eigen::VectorXd coordinates(Eigen::VectorXd positions) const;
    Eigen::VectorXd positions(Eigen::VectorXd coordinates) const;
    /// Turns a gradient by position into one by coordinate, with that of the log Jacobian if `with_jacobian`.
    Eigen::VectorXd pull_back(const Eigen::VectorXd& coordinates, Eigen::VectorXd gradient,
                              bool with_jacobian = true) const;
    double log_jacobian(const Eigen::VectorXd& coordinates) const;

private:
    struct Axis {
        Eigen::Index index;
        std::optional<Prior> range;  ///< If the next position is this surface's range.
        double log_unit = 0;

        double log_range_factor(const Eigen::VectorXd& point) const;
    };
    std::vector<Axis> axes_;
};

}  // namespace bsps
