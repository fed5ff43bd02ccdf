#include "core/candidates/kriging/covariance.h"

#include "core/base/error.h"
#include "core/candidates/kriging/cholesky.h"
#include "core/candidates/kriging/matern_kernels.h"

namespace bsps {
namespace {

constexpr std::size_t axes = 3;
static_assert(axes + most_slopes == kernels::most_dimensions);

/// Those that one part of the covariance measures distances in, from this point on.
kernels::Coordinates coordinates_of(const ScaledPoints& points, std::size_t part, std::size_t first) {
    const std::size_t stride = points.columns.rows();
    const std::size_t long_dimensions = points.columns.cols() / 2;
    return {points.columns.data() + part * axes * stride + first, stride, part == 0 ? axes : long_dimensions};
}

}  // namespace

using enum Covariance::Index;

void describe(Archive& archive, Covariance& covariance) {
    archive("kernel", covariance.kernel)("parameters", covariance.parameters)("columns", covariance.columns);
    if (covariance.parameters.size() < first_slope || covariance.slopes() > most_slopes ||
        (!covariance.columns.empty() && covariance.columns.size() != covariance.slopes()))
        refuse("a model's covariance is incomplete");
}

CovarianceTable::CovarianceTable(const Covariance& covariance)
    : terms_(KernelTerms::of(covariance.kernel)),
      nugget_(covariance.nugget()),
      constant_(std::exp(covariance.parameters[constant_at])) {
    for (std::size_t c = 0; c < parts_.size(); ++c) {
        const double* own = &covariance.parameters[c * part_size];
        const double inverse = std::exp(-own[range_of]);
        parts_.at(c) = {std::exp(own[variance_of]), inverse * std::exp(own[stretch_of]), inverse * own[shear_of],
                        inverse * std::exp(-own[stretch_of]), inverse};
    }
    for (std::size_t p = 0; p < covariance.slopes(); ++p) {
        columns_.push_back(covariance.columns.empty() ? p : covariance.columns[p]);
        slope_sds_.push_back(std::exp(covariance.parameters[first_slope + p] / 2));
        inverse_ranges_.push_back(std::exp(covariance.parameters[first_slope + covariance.slopes() + p] / 2));
    }
}

ScaledPoints CovarianceTable::scaled(const FieldPoints& points, const Rows& chosen) const {
    const std::size_t slopes = columns_.size();
    ScaledPoints result{Eigen::MatrixXd::Zero(round_up(chosen.size(), widest_doubles), 2 * (axes + slopes)),
                        chosen.size()};
    for (std::size_t k = 0; k < chosen.size(); ++k) {
        const auto& [east, north, up] = points.places[chosen[k]];
        for (std::size_t c = 0; c < parts_.size(); ++c) {
            const Part& part = parts_.at(c);
            result.columns(k, c * axes) = part.along * east + part.shear * north;
            result.columns(k, c * axes + 1) = part.across * north;
            result.columns(k, c * axes + 2) = part.inverse_range * up;
        }
        for (std::size_t p = 0; p < slopes; ++p) {
            const double covariate = points.covariates_of(chosen[k])[columns_[p]];
            result.columns(k, 2 * axes + p) = inverse_ranges_[p] * covariate;
            result.columns(k, 2 * axes + slopes + p) = slope_sds_[p] * covariate;
        }
    }
    return result;
}

double CovarianceTable::variance(const ScaledPoints& points, std::size_t point) const {
    return constant_ + parts_[0].variance + parts_[1].variance +
           points.columns.row(point).tail(columns_.size()).squaredNorm();
}

void CovarianceTable::between(const ScaledPoints& points, const ScaledPoints& others, std::size_t other, double* result,
                              std::size_t first) const {
    const std::size_t slopes = columns_.size();
    const std::size_t rows = points.columns.rows();
    auto sums = Eigen::VectorXd::Map(result, rows);
    sums.setConstant(constant_);
    for (std::size_t column = 2 * axes + slopes; column < 2 * (axes + slopes); ++column)
        sums.tail(rows - first) += others.columns(other, column) * points.columns.col(column).tail(rows - first);
    for (std::size_t c = 0; c < parts_.size(); ++c)
        kernels::add_matern(terms_, parts_.at(c).variance, coordinates_of(points, c, 0), first,
                            coordinates_of(others, c, other), result);
}

Eigen::MatrixXd CovarianceTable::among(const ScaledPoints& points, const std::vector<double>& noise) const {
    constexpr double jitter = 1e-9;
    Eigen::MatrixXd result(points.columns.rows(), points.size);
    for (std::size_t b = 0; b < points.size; ++b) {
        between(points, points, b, &result(0, b), b);
        result(b, b) += jitter * result(b, b) + nugget_ + noise[b];
    }
    return result;
}

void CovarianceTable::add_gradient(const ScaledPoints& points, const Eigen::MatrixXd& weights,
                                   Eigen::VectorXd& gradient) const {
    const std::size_t slopes = columns_.size();
    for (std::size_t c = 0; c < parts_.size(); ++c) {
        const Part& part = parts_.at(c);
        const auto [correlation, squares, cross] =
            kernels::matern_sums(terms_, coordinates_of(points, c, 0), weights.data(), points.size);
        // A step north is one across, over that coefficient.
        const double along_by_north = cross / part.across;
        double* result = &gradient[c * part_size];
        result[variance_of] += part.variance * correlation;
        result[range_of] -= 2 * part.variance * (squares[0] + squares[1] + squares[2]);
        result[stretch_of] += 2 * part.variance * (squares[0] - part.shear * along_by_north - squares[1]);
        result[shear_of] += 2 * part.variance * part.inverse_range * along_by_north;
        for (std::size_t p = 0; p < slopes && c == 1; ++p)
            gradient[first_slope + slopes + p] += part.variance * squares.at(axes + p);
    }
    for (std::size_t p = 0; p < slopes; ++p) {
        const auto scaled = points.columns.col(2 * axes + slopes + p);
        for (std::size_t b = 0; b < points.size; ++b)
            gradient[first_slope + p] +=
                scaled[b] * weights.col(b).tail(scaled.size() - b).dot(scaled.tail(scaled.size() - b));
    }
    gradient[nugget_at] += nugget_ * weights.trace();
    gradient[constant_at] += constant_ * weights.sum();
}

/// With K the covariance and α = K⁻¹ y, the gradient is half the sum of (α α' - K⁻¹) times that of K, entry by entry.
double CovarianceTable::log_density(const FieldPoints& points, const Rows& chosen, Eigen::VectorXd* gradient) const {
    const auto size = static_cast<Eigen::Index>(chosen.size());
    const ScaledPoints own = scaled(points, chosen);
    const Cholesky factor(among(own, select(points.noise, chosen)));
    if (factor.info() != Eigen::Success) return missing;
    const std::vector<double> values = select(points.values, chosen);
    const Eigen::VectorXd y = Eigen::VectorXd::Map(values.data(), size);
    const Eigen::VectorXd alpha = factor.solve(y);
    if (gradient != nullptr) {
        const Eigen::MatrixXd inverse = factor.inverse();
        Eigen::MatrixXd weights = Eigen::MatrixXd::Zero(own.columns.rows(), size);
        for (Eigen::Index b = 0; b < size; ++b) {
            weights.col(b).segment(b, size - b) = alpha[b] * alpha.tail(size - b) - inverse.col(b).tail(size - b);
            weights(b, b) /= 2;
        }
        add_gradient(own, weights, *gradient);
    }
    return -factor.log_determinant() - y.dot(alpha) / 2;
}

}  // namespace bsps
