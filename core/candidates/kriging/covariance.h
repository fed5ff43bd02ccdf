#pragma once

#include "core/candidates/kriging/points.h"

namespace bsps {

/// The covariance of a field: a short and a long Matérn part, each with its own ellipse of ranges, a constant and a
/// nugget. With `slopes`, each covariate adds a random slope, and counts as a further distance in the long part.
struct Covariance {
    /// Where the parameters stand. Each part has a log variance, a log range, a log stretch and a shear.
    enum Index : std::uint8_t {
        variance_of = 0,
        range_of = 1,
        stretch_of = 2,
        shear_of = 3,
        part_size = 4,
        nugget_at = 8,
        constant_at = 9,
        first_slope = 10
    };

    Kernel kernel = Kernel::exponential;
    /// All are real numbers. After the fixed ones come the slopes' log variances, then the covariates' log weights.
    std::vector<double> parameters;

    std::size_t slopes() const { return (parameters.size() - first_slope) / 2; }
    double nugget() const { return std::exp(parameters[nugget_at]); }
    /// Of the part with the shorter range.
    double short_variance() const {
        return std::exp(parameters[parameters[range_of] < parameters[part_size + range_of] ? 0 : part_size]);
    }
};

void describe(Archive& archive, Covariance& covariance);

/// A covariance made ready to be evaluated many times.
class CovarianceTable {
public:
    explicit CovarianceTable(const Covariance& covariance);

    /// Without the nugget.
    double between(const FieldPoints& first, std::size_t a, const FieldPoints& second, std::size_t b) const;
    /// The lower triangle for some points, with the nugget and their own noise.
    Eigen::MatrixXd among(const FieldPoints& points, const Rows& chosen) const;
    /// The log density of some points' values about zero, up to a constant. Adds its gradient by the parameters.
    double log_density(const FieldPoints& points, const Rows& chosen, Eigen::VectorXd& gradient) const;

private:
    struct Part {
        double variance;
        double along;  ///< The rows of the map from a step east and north to one in ranges.
        double shear;
        double across;
        double inverse_range;
    };

    /// The squared distance in a part's ranges, with its two components on the plane.
    static std::array<double, 3> apart(const Part& part, const Point& a, const Point& b);
    double covariate_gap(const double* first, const double* second) const;
    void add_pair(const FieldPoints& points, std::size_t a, std::size_t b, double factor,
                  Eigen::VectorXd& gradient) const;

    KernelTerms terms_;
    std::array<Part, 2> parts_{};
    double nugget_;
    double constant_;
    std::vector<double> slopes_;
    std::vector<double> weights_;
};

}  // namespace bsps
