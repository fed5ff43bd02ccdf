#include "core/inference/mcmc/reparameterisation.h"

#include "core/base/numeric.h"

namespace bsps {
namespace {

/// Dense data fix sd / sqrt(range), and sparse data the sd alone. This lies between.
constexpr double range_power = 0.25;
/// The unit as a share of the typical roughness.
constexpr double unit_share = 0.25;

}  // namespace

double Reparameterisation::Axis::log_range_factor(const Eigen::VectorXd& point) const {
    return range ? range_power * std::log(range->at(point[index + 1]).value) : 0;
}

Reparameterisation::Reparameterisation(const Priors& priors, const Eigen::MatrixXd& positions) {
    Eigen::Index next = 0;
    for (std::size_t i = 0; i < priors.values.size(); ++i) {
        const Prior& prior = priors.values[i];
        if (prior.kind == Prior::Kind::half_normal_sd) {
            Axis& axis = axes_.emplace_back(Axis{next, {}});
            if (i < hyper_per_surface * priors.surfaces() && priors.values[i + 1].is_free())
                axis.range = priors.values[i + 1];
            double squares = 0;
            for (const auto& draw : positions.colwise())
                squares += std::exp(2 * (draw[next] - axis.log_range_factor(draw)));
            axis.log_unit = std::log(unit_share * std::sqrt(squares / positions.cols()));
        }
        next += prior.is_free() ? 1 : 0;
    }
}

Eigen::VectorXd Reparameterisation::coordinates(Eigen::VectorXd positions) const {
    for (const Axis& axis : axes_) {
        const double units = std::exp(positions[axis.index] - axis.log_range_factor(positions) - axis.log_unit);
        positions[axis.index] = units + std::log(-std::expm1(-units));
    }
    return positions;
}

Eigen::VectorXd Reparameterisation::positions(Eigen::VectorXd coordinates) const {
    for (const Axis& axis : axes_) {
        coordinates[axis.index] =
            std::log(softplus(coordinates[axis.index])) + axis.log_unit + axis.log_range_factor(coordinates);
    }
    return coordinates;
}

Eigen::VectorXd Reparameterisation::pull_back(const Eigen::VectorXd& coordinates, Eigen::VectorXd gradient,
                                              bool with_jacobian) const {
    for (const Axis& axis : axes_) {
        if (axis.range) {
            const Prior::Value range = axis.range->at(coordinates[axis.index + 1]);
            gradient[axis.index + 1] += gradient[axis.index] * range_power * range.slope / range.value;
        }
        const double t = coordinates[axis.index];
        const double slope = logistic(t) / softplus(t);
        gradient[axis.index] = gradient[axis.index] * slope + (with_jacobian ? logistic(-t) - slope : 0);
    }
    return gradient;
}

double Reparameterisation::log_jacobian(const Eigen::VectorXd& coordinates) const {
    double sum = 0;
    for (const Axis& axis : axes_)
        sum += std::log(logistic(coordinates[axis.index]) / softplus(coordinates[axis.index]));
    return sum;
}

}  // namespace bsps
