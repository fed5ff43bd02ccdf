#pragma once

#include <Eigen/Core>

#include "core/dates/date_field.h"
#include "core/dates/readings.h"

namespace bsps {

/// Of a field and its nugget.
Eigen::MatrixXd covariance_among(const std::vector<FieldPoint>& points, const FieldCovariance& covariance);

/// A few dozen rows that are taken together, each with a normal reading of the field in the place of its likelihood.
/// A measurement is its own reading. The others' are found by expectation propagation (Minka, 2001).
struct DatedBlock {
    std::vector<std::uint32_t> rows;
    Eigen::VectorXd values;
    Eigen::VectorXd variances;
    /// The field at each row given all the other rows, as the last sweep found it.
    Eigen::VectorXd cavity_means;
    Eigen::VectorXd cavity_variances;

    /// A row that is not measured starts as a reading that says next to nothing.
    DatedBlock(const Readings& readings, std::vector<std::uint32_t> members);

    std::vector<FieldPoint> points(const Timeline& timeline, const DateField& field) const;
    /// Moves each reading part of the way to the one that gives the field the mean and variance that the row's own
    /// likelihood would. `means` are the field's before any row is seen.
    void sweep(const Readings& readings, const Eigen::MatrixXd& prior, const Eigen::VectorXd& means, double dispersion);
    /// Gives more variance to each measurement that a nugget with Student's tails would discount, after a sweep.
    void discount_outliers(const Readings& readings, const DateField& field);
    /// The log density of each row given the others, summed, after a sweep.
    double log_score(const Readings& readings, double dispersion) const;
};

}  // namespace bsps
