#pragma once

#include <Eigen/Core>

#include <vector>

namespace bsps {

/// The entries of one row of a design matrix that are not zero.
struct SparseRow {
    std::vector<std::size_t> index;
    std::vector<double> value;

    void add(std::size_t column, double entry) {
        index.push_back(column);
        value.push_back(entry);
    }
};

/// A natural cubic spline whose coefficients are its values at the knots (Wood, 2017, section 5.3.1). It is a straight
/// line beyond them.
class CubicSpline {
public:
    /// At least three, ascending.
    explicit CubicSpline(std::vector<double> knots);

    void evaluate(double x, std::size_t first_column, SparseRow& row) const;
    /// The integral of the squared second derivative. Straight lines cost nothing.
    const Eigen::MatrixXd& penalty() const { return penalty_; }

private:
    std::vector<double> knots_;
    Eigen::MatrixXd curvature_;  ///< From values at the knots to second derivatives there.
    Eigen::MatrixXd penalty_;
};

/// A surface of cubic B-splines on square cells. It is level beyond them.
struct SurfaceSpline {
    double west = 0;
    double south = 0;
    double cell = 1;
    std::size_t columns = 0;  ///< Of cells; zero if there is no surface.
    std::size_t rows = 0;

    std::size_t size() const { return columns == 0 ? 0 : (columns + 3) * (rows + 3); }
    void evaluate(double x, double y, std::size_t first_column, SparseRow& row) const;
    /// The bending energy of a thin plate, in differences. Planes cost nothing.
    Eigen::MatrixXd penalty() const;
};

}  // namespace bsps
