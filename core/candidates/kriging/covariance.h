#pragma once

#include "core/candidates/kriging/points.h"

namespace bsps {

inline constexpr std::size_t most_slopes = 16;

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
    std::vector<std::uint32_t> columns;  ///< The covariates that have slopes. Empty for the first ones.

    std::size_t slopes() const { return (parameters.size() - first_slope) / 2; }
    /// The same in space alone, as if all that the covariates do were known.
    Covariance without_covariates() const { return {kernel, {parameters.begin(), parameters.begin() + first_slope}}; }
    double nugget() const { return std::exp(parameters[nugget_at]); }
    /// Of the part with the shorter range.
    double short_variance() const {
        return std::exp(parameters[parameters[range_of] < parameters[part_size + range_of] ? 0 : part_size]);
    }
};

void describe(Archive& archive, Covariance& covariance);

/// Some points as one covariance sees them, with a row for each and spare ones to fill the last vector. The columns are
/// the place in the short part's ranges, the place and covariates in the long part's, and the covariates times the sds
/// of their slopes.
struct ScaledPoints {
    Eigen::MatrixXd columns;
    std::size_t size = 0;
};

/// A covariance made ready to be evaluated many times.
class CovarianceTable {
public:
    explicit CovarianceTable(const Covariance& covariance);

    double nugget() const { return nugget_; }
    ScaledPoints scaled(const FieldPoints& points, const Rows& chosen) const;
    /// These two are without the nugget.
    double variance(const ScaledPoints& points, std::size_t point) const;
    /// Between each of `points`, from about `first` on, and one of `others`. `result` has room for the spare rows.
    void between(const ScaledPoints& points, const ScaledPoints& others, std::size_t other, double* result,
                 std::size_t first = 0) const;
    /// The lower triangle for some points, with the nugget and their own noise, and with spare rows.
    Eigen::MatrixXd among(const ScaledPoints& points, const std::vector<double>& noise) const;
    Eigen::MatrixXd among(const FieldPoints& points, const Rows& chosen) const {
        return among(scaled(points, chosen), select(points.noise, chosen));
    }
    /// The log density of some points' values about zero, up to a constant. Adds its gradient by the parameters, if one
    /// is given.
    double log_density(const FieldPoints& points, const Rows& chosen, Eigen::VectorXd* gradient = nullptr) const;

private:
    struct Part {
        double variance;
        double along;  ///< The rows of the map from a step east and north to one in ranges.
        double shear;
        double across;
        double inverse_range;
    };

    /// `weights` are the log density's slopes by the entries of the lower triangle.
    void add_gradient(const ScaledPoints& points, const Eigen::MatrixXd& weights, Eigen::VectorXd& gradient) const;

    KernelTerms terms_;
    std::array<Part, 2> parts_{};
    double nugget_;
    double constant_;
    std::vector<std::uint32_t> columns_;
    std::vector<double> slope_sds_;
    std::vector<double> inverse_ranges_;  ///< Of the covariates.
};

}  // namespace bsps
