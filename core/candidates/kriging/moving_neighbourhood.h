#pragma once

#include "core/candidates/kriging/covariance.h"

namespace bsps {

/// The covariance among the neighbours of one place after another. Cells of a raster share most of their neighbours
/// with the last, so those entries are kept. They are the very numbers that would be worked out afresh.
class MovingNeighbourhood {
public:
    /// Both must outlive it.
    MovingNeighbourhood(const CovarianceTable& table, const FieldPoints& points) : table_(table), points_(points) {}

    void move_to(const Rows& members);

    const CovarianceTable& table() const { return table_; }
    const ScaledPoints& scaled() const { return scaled_; }
    /// As from CovarianceTable::among.
    const Eigen::MatrixXd& covariance() const { return covariance_; }

private:
    const CovarianceTable& table_;
    const FieldPoints& points_;
    Rows members_;
    ScaledPoints scaled_;
    Eigen::MatrixXd covariance_;
};

}  // namespace bsps
