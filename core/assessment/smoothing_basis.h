#pragma once

#include <span>
#include <vector>

#include "core/base/point.h"
#include "core/model/weight_terms.h"

namespace bsps {

/// Smooth functions of a place and its covariates, in blocks whose coefficients share one variance: a constant, bumps
/// about knots at up to three resolutions, and each covariate's terms. The knots lie closer where the sites do, and the
/// bumps of one resolution sum to 1 everywhere.
class SmoothingBasis {
public:
    /// The functions that are not zero at a place.
    struct Row {
        std::vector<std::uint32_t> columns;
        std::vector<double> values;

        double dot(std::span<const double> coefficients) const;
        /// The quadratic form in a symmetric matrix of `size` rows.
        double form(std::span<const double> matrix, std::size_t size) const;
    };

    struct Knot {
        Point place;
        double sharpness;  ///< The inverse square of its bump's width.
    };

    SmoothingBasis(const std::vector<Point>& places, const WeightCovariates& covariates);

    std::size_t size() const { return block_ends_.back(); }
    const std::vector<std::size_t>& block_ends() const { return block_ends_; }
    /// The blocks from this one on are the covariates'.
    std::size_t first_covariate_block() const { return knots_.size() + 1; }
    /// Without covariates, it is for an average row.
    void evaluate(const Point& place, std::span<const double> covariates, Row& row) const;

private:
    std::vector<std::vector<Knot>> knots_;  ///< By resolution.
    WeightTerms terms_;
    std::vector<std::size_t> block_ends_{1};
};

}  // namespace bsps
