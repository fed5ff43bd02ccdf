#pragma once

#include <Eigen/Core>

#include "core/assessment/clusters.h"
#include "core/assessment/smoothing_basis.h"

namespace bsps {

/// Ridge regression of values at some rows on a SmoothingBasis. Each block's variance τ² is learnt from them, as the
/// mode of its marginal posterior under a half-normal prior on τ, by the update of Fellner and Schall (Wood and
/// Fasiolo, 2017). For a covariate it is the mode in τ, which can be zero. For the map it is that in log τ, which
/// cannot, so that a flat fit stays unsure of the detail.
class Smoother {
public:
    struct Fit {
        double prior_sd = 1;  ///< The scale of the prior on each τ.
        Eigen::VectorXd coefficients;
        std::vector<double> variances;  ///< τ², by block.
        double freedom = 0;             ///< The effective number of coefficients.
        double noise = 0;               ///< The variance of a residual, times the design effect.
        Eigen::MatrixXd covariance;
    };

    /// The basis must outlive it.
    Smoother(const SmoothingBasis& basis, const Dataset& data, const Rows& rows, const std::vector<double>& weights);

    Fit start(double constant, double prior_sd) const;
    Eigen::ArrayXd values_of(const Fit& fit) const;
    /// One step for the variances, and one of at most `longest` in any value towards the fit to these residuals plus
    /// its own values. Returns how far the values moved.
    double improve(Fit& fit, const Eigen::ArrayXd& residuals, double longest = infinity) const;
    /// The coefficients of other values, smoothed just as much as the fit's were.
    Eigen::VectorXd smooth_alike(const Fit& fit, const Eigen::ArrayXd& values) const;
    /// The variance of what varies between the knots, taken as that of one more resolution with half the finest's τ².
    double detail_of(const Fit& fit) const;
    /// The covariance by the sandwich formula, which holds where the residuals scatter more than elsewhere.
    Eigen::MatrixXd robust_covariance(const Fit& fit, const Eigen::ArrayXd& residuals) const;

private:
    Eigen::VectorXd weighted_sums(const Eigen::ArrayXd& values) const;
    Eigen::MatrixXd weighted_gram(const Eigen::ArrayXd& weights) const;
    Eigen::VectorXd prior_precisions(const Fit& fit) const;

    const SmoothingBasis& basis_;
    std::vector<SmoothingBasis::Row> rows_;
    Eigen::ArrayXd weights_;
    Clusters clusters_;
    Eigen::MatrixXd gram_;
};

}  // namespace bsps
