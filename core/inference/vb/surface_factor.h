#pragma once

#include <Eigen/Cholesky>
#include <Eigen/SparseCore>

#include <vector>

#include "core/base/random.h"
#include "core/model/nngp.h"

namespace bsps {

/// The process's precision G^-1 at each knot, for the mean-field updates.
struct KnotPrecisions {
    KnotPrecisions(const Nngp& process, bool full_covariance, const Job& job);

    bool full;
    std::vector<Eigen::SparseMatrix<double, Eigen::RowMajor>> roots;  ///< G^-1 = root' root.
    std::vector<Eigen::MatrixXd> dense;                               ///< Only if `full`.
    std::vector<Eigen::VectorXd> diagonals;
    Eigen::VectorXd log_determinants;  ///< Of G.
};

/// The Gaussian q of one surface's deviation from its level.
class SurfaceFactor {
public:
    explicit SurfaceFactor(std::size_t sites) : mean_(Eigen::VectorXd::Zero(sites)), variance_(mean_) {}

    /// The optimum for the prior precision `sum of mixture[k] * G_k^-1` and a likelihood with the given diagonal
    /// precision and linear term.
    void update(const KnotPrecisions& knots, const Eigen::VectorXd& mixture, const Eigen::VectorXd& precision,
                const Eigen::VectorXd& linear);
    Eigen::VectorXd draw(Random& random) const;

    const Eigen::VectorXd& mean() const { return mean_; }
    const Eigen::VectorXd& variance() const { return variance_; }
    /// E[x' G^-1 x] at each knot.
    const Eigen::VectorXd& roughness() const { return roughness_; }
    double entropy() const { return entropy_; }

private:
    void update_by_site(const KnotPrecisions& knots, const Eigen::VectorXd& mixture, const Eigen::VectorXd& precision,
                        const Eigen::VectorXd& linear);

    Eigen::VectorXd mean_;
    Eigen::VectorXd variance_;
    Eigen::VectorXd roughness_;
    Eigen::MatrixXd root_;  ///< Upper triangular, of the covariance; empty when factorised over sites.
    double entropy_ = 0;
};

}  // namespace bsps
