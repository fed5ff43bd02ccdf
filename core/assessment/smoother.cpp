#include "core/assessment/smoother.h"

#include <Eigen/Cholesky>

#include "core/base/checks.h"

namespace bsps {

Smoother::Smoother(const SmoothingBasis& basis, const Dataset& data, const Rows& rows,
                   const std::vector<double>& weights)
    : basis_(basis),
      rows_(rows.size()),
      weights_(Eigen::ArrayXd::Map(weights.data(), std::ssize(weights))),
      clusters_(data, rows) {
    for (std::size_t i = 0; i < rows.size(); ++i)
        basis.evaluate(data.places[rows[i]], values_at(data.weight_covariates, rows[i]), rows_[i]);
    gram_ = weighted_gram(weights_);
}

Eigen::VectorXd Smoother::weighted_sums(const Eigen::ArrayXd& values) const {
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(basis_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
        const SmoothingBasis::Row& row = rows_[i];
        const double weighted = weights_[i] * values[i];
        for (std::size_t k = 0; k < row.columns.size(); ++k) sums[row.columns[k]] += weighted * row.values[k];
    }
    return sums;
}

Eigen::MatrixXd Smoother::weighted_gram(const Eigen::ArrayXd& weights) const {
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(basis_.size(), basis_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
        const auto& [columns, values] = rows_[i];
        for (std::size_t k = 0; k < columns.size(); ++k) {
            double* line = &gram(0, columns[k]);
            const double factor = weights[i] * values[k];
            for (std::size_t other = 0; other < columns.size(); ++other) line[columns[other]] += factor * values[other];
        }
    }
    return gram;
}

Smoother::Fit Smoother::start(double constant, double prior_sd) const {
    Fit fit{prior_sd, Eigen::VectorXd::Zero(basis_.size()),
            std::vector(basis_.block_ends().size(), square(prior_sd / 4))};
    fit.coefficients[0] = constant;
    return fit;
}

Eigen::ArrayXd Smoother::values_of(const Fit& fit) const {
    Eigen::ArrayXd values(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) values[i] = rows_[i].dot({fit.coefficients.data(), basis_.size()});
    return values;
}

/// The constant has a flat prior.
Eigen::VectorXd Smoother::prior_precisions(const Fit& fit) const {
    const std::vector<std::size_t>& ends = basis_.block_ends();
    Eigen::VectorXd precisions = Eigen::VectorXd::Zero(basis_.size());
    for (std::size_t block = 1; block < ends.size(); ++block)
        precisions.segment(ends[block - 1], ends[block] - ends[block - 1]).setConstant(1 / fit.variances[block]);
    return precisions;
}

double Smoother::improve(Fit& fit, const Eigen::ArrayXd& residuals, double longest) const {
    const Eigen::ArrayXd scores = weights_ * residuals;
    const double kept_share = std::max(1 - fit.freedom / rows_.size(), 0.5);
    // Values that the basis fits exactly would otherwise leave the prior no say, and the matrix singular.
    const double least_noise = square(1e-3 * fit.prior_sd);
    fit.noise = std::max(scores.square().sum() / weights_.sum() / kept_share, least_noise) *
                clusters_.design_effect({scores.data(), rows_.size()});
    const Eigen::VectorXd precisions = prior_precisions(fit);
    const Eigen::VectorXd gradient = weighted_sums(residuals) / fit.noise - precisions.cwiseProduct(fit.coefficients);
    Eigen::MatrixXd curvature = gram_ / fit.noise;
    curvature.diagonal() += precisions;
    fit.covariance = checked(curvature.llt(), "the smoothing of the candidates' errors")
                         .solve(Eigen::MatrixXd::Identity(basis_.size(), basis_.size()));
    const Fit step{.coefficients = fit.covariance * gradient};
    const double moved = values_of(step).abs().maxCoeff();
    fit.coefficients += (moved > longest ? longest / moved : 1) * step.coefficients;

    const std::vector<std::size_t>& ends = basis_.block_ends();
    const Eigen::ArrayXd freedoms = 1 - fit.covariance.diagonal().array() * precisions.array();
    fit.freedom = freedoms.sum();
    for (std::size_t block = 1; block < ends.size(); ++block) {
        const auto own = Eigen::seqN(ends[block - 1], ends[block] - ends[block - 1]);
        double& variance = fit.variances[block];
        const double jacobian = block < basis_.first_covariate_block() ? variance : 0;
        const double freedom = std::max(freedoms(own).sum(), 0.0) + variance / square(fit.prior_sd);
        variance = std::max((fit.coefficients(own).squaredNorm() + jacobian) / freedom, square(1e-4 * fit.prior_sd));
    }
    return moved;
}

Eigen::VectorXd Smoother::smooth_alike(const Fit& fit, const Eigen::ArrayXd& values) const {
    return fit.covariance * weighted_sums(values) / fit.noise;
}

double Smoother::detail_of(const Fit& fit) const {
    // The squares of one resolution's bumps add up to about this.
    constexpr double sum_of_squares = 0.3;
    const std::size_t finest = 1;
    return basis_.first_covariate_block() > finest ? sum_of_squares * fit.variances[finest] / 2 : 0;
}

Eigen::MatrixXd Smoother::robust_covariance(const Fit& fit, const Eigen::ArrayXd& residuals) const {
    const Eigen::ArrayXd squares = (weights_ * residuals).square();
    // The residuals say only where the noise is larger. Its level is the fit's own, with the design effect.
    const double unit = squares.sum() / weights_.sum() * fit.noise;
    if (!(unit > 0)) return fit.covariance;
    return fit.covariance + fit.covariance * (weighted_gram(squares) / unit - gram_ / fit.noise) * fit.covariance;
}

}  // namespace bsps
