#pragma once

#include "core/candidates/kriging/matern_kernels.h"
#include "core/candidates/kriging/points.h"

namespace bsps {

inline constexpr std::size_t most_slopes = 16;

/// The covariance of a field: a short and a long Matérn part in space, each with its own ellipse of ranges, a constant
/// and a nugget. Each covariate adds a random slope, and counts as a further distance in a third part. That one has
/// ranges in space too, so what the covariates do may hold over the whole map, or only nearby.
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
    /// All are real numbers. After the fixed ones come the slopes' log variances, the covariates' log weights, and any
    /// third part.
    std::vector<double> parameters;
    std::vector<std::uint32_t> columns;  ///< The covariates that have slopes. Empty for the first ones.
    std::optional<Kernel> third_kernel;  ///< Empty if there is no third part.

    std::size_t parts() const { return third_kernel ? 3 : 2; }
    std::size_t slopes() const { return (parameters.size() - first_slope - (parts() - 2) * part_size) / 2; }
    /// Where a part's parameters begin.
    std::size_t part_at(std::size_t part) const { return part < 2 ? part * part_size : parameters.size() - part_size; }
    /// The same in space alone, as if all that the covariates do were known.
    Covariance without_covariates() const;
    double nugget() const { return std::exp(parameters[nugget_at]); }
    /// Of the part with the shorter range.
    double short_variance() const {
        return std::exp(parameters[parameters[range_of] < parameters[part_size + range_of] ? 0 : part_size]);
    }
};

void describe(Archive& archive, Covariance& covariance);

/// Some points as one covariance sees them, with a row for each and spare ones to fill the last vector. The columns are
/// the place in each part's ranges, the covariates in the third part's, and the covariates times the sds of their
/// slopes.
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
    /// Adds the nugget and a point's own noise.
    double with_noise(double variance, double noise) const;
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
        KernelTerms terms;
        std::size_t first_parameter;
        double variance;
        double along;  ///< The rows of the map from a step east and north to one in ranges.
        double shear;
        double across;
        double inverse_range;
    };

    /// `weights` are the log density's slopes by the entries of the lower triangle.
    void add_gradient(const ScaledPoints& points, const Eigen::MatrixXd& weights, Eigen::VectorXd& gradient) const;

    /// Those that a part measures distances in, from this point on.
    kernels::Coordinates coordinates_of(const ScaledPoints& points, std::size_t part, std::size_t first) const;

    std::vector<Part> parts_;
    double nugget_;
    double constant_;
    std::vector<std::uint32_t> columns_;
    std::vector<double> slope_sds_;
    std::vector<double> inverse_ranges_;  ///< Of the covariates.
};

}  // namespace bsps
