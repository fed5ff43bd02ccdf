#pragma once

#include <Eigen/Core>

#include "core/base/aligned.h"

namespace bsps {

/// The doubles in the widest vector. Matrices that kernels sweep have a multiple of so many rows.
inline constexpr std::size_t widest_doubles = widest_vector / 2;

/// The factor L of a positive definite matrix L L′. Eigen's is compiled for the oldest processors, and kriging spends
/// most of its time here, so this one picks its instructions at run time.
class Cholesky {
public:
    /// Reads the lower triangle of the leading square.
    explicit Cholesky(const Eigen::MatrixXd& matrix);

    /// As Eigen's, so that `checked` takes it.
    Eigen::ComputationInfo info() const { return positive_ ? Eigen::Success : Eigen::NumericalIssue; }
    /// Of L.
    double log_determinant() const { return factor_.diagonal().array().log().sum(); }
    /// L⁻¹ x.
    Eigen::VectorXd whiten(const Eigen::VectorXd& x) const;
    /// The same for each row.
    Eigen::MatrixXd whiten_rows(const Eigen::MatrixXd& rows) const;
    /// (L L′)⁻¹ x.
    Eigen::VectorXd solve(const Eigen::VectorXd& x) const;
    /// The lower triangle of (L L′)⁻¹, and zeros above.
    Eigen::MatrixXd inverse() const;

private:
    Eigen::Index size_;
    Eigen::MatrixXd factor_;  ///< Padded as an identity matrix. What lies above the diagonal means nothing.
    bool positive_ = false;
};

}  // namespace bsps
