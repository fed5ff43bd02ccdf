#pragma once

#include <optional>

#include "core/candidates/learner.h"
#include "core/candidates/splines.h"

namespace bsps {

struct Penalty {
    std::size_t first_column;
    Eigen::MatrixXd matrix;
    std::size_t rank;
};

/// How a numeric covariate enters, unless its term asks for a spline.
enum class Basis : std::uint8_t { linear, quadratic, splines };

/// Turns covariates into the columns of a regression, as learnt from one sample. Column 0 is the intercept.
///
/// Numbers are standardised, and a missing one becomes the mean plus an indicator. Each category has a column, and a
/// missing or unseen one is the average of those seen. Covariates that are constant in the sample are dropped.
class Design {
public:
    Design() = default;
    Design(const Sample& sample, Basis basis);

    std::size_t columns() const { return columns_; }
    /// Columns come in ascending order.
    void fill(const Frame& frame, std::size_t row, SparseRow& result) const;
    /// One column a row.
    Eigen::MatrixXd dense(const Frame& frame, const Rows& rows) const;
    std::vector<Penalty> penalties() const;

    friend void describe(Archive& archive, Design& design);

    /// One covariate's columns. The places' two axes count as the frame's last two variables.
    struct Block {
        std::size_t variable = 0;
        double centre = 0;
        double scale = 1;
        std::size_t degree = 0;
        std::vector<double> knots;
        std::vector<double> shares;  ///< Of each category in the sample.
        bool flags_missing = false;

        std::size_t width() const { return degree + knots.size() + shares.size() + (flags_missing ? 1 : 0); }
    };

private:
    void add_block(const Sample& sample, std::size_t variable, Basis basis);
    void index_blocks();

    std::vector<Block> blocks_;
    SurfaceSpline surface_;
    std::vector<std::optional<CubicSpline>> splines_;
    std::size_t columns_ = 1;
};

void describe(Archive& archive, Design::Block& block);

}  // namespace bsps
