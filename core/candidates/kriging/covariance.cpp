#include "core/candidates/kriging/covariance.h"

#include "core/base/error.h"
#include "core/candidates/kriging/cholesky.h"

namespace bsps {
namespace {

using enum Covariance::Index;

constexpr std::size_t axes = 3;
static_assert(axes + most_slopes == kernels::most_dimensions);

/// In format 2 the covariates were distances in the long part, which therefore becomes the third.
void move_long_part(Covariance& covariance) {
    constexpr double log_of_nothing = -200;
    std::vector<double>& parameters = covariance.parameters;
    const std::vector<double> long_part(&parameters[part_size], &parameters[nugget_at]);
    parameters.insert(parameters.end(), long_part.begin(), long_part.end());
    parameters[part_size + variance_of] = log_of_nothing;
    covariance.third_kernel = covariance.kernel;
}

}  // namespace

Covariance Covariance::without_covariates() const {
    Covariance result = *this;
    const auto first = result.parameters.begin() + first_slope;
    result.parameters.erase(first, first + 2 * slopes());
    result.columns.clear();
    return result;
}

void describe(Archive& archive, Covariance& covariance) {
    archive("kernel", covariance.kernel)("parameters", covariance.parameters)("columns", covariance.columns);
    archive("third_kernel", covariance.third_kernel);
    if (covariance.parameters.size() < first_slope + (covariance.parts() - 2) * part_size ||
        covariance.slopes() > most_slopes ||
        (!covariance.columns.empty() && covariance.columns.size() != covariance.slopes()))
        refuse("a model's covariance is incomplete");
    if (archive.loading() && covariance.slopes() > 0 && !covariance.third_kernel) move_long_part(covariance);
}

CovarianceTable::CovarianceTable(const Covariance& covariance)
    : nugget_(covariance.nugget()), constant_(std::exp(covariance.parameters[constant_at])) {
    for (std::size_t c = 0; c < covariance.parts(); ++c) {
        const Kernel kernel = c < 2 ? covariance.kernel : covariance.third_kernel.value_or(covariance.kernel);
        const double* own = &covariance.parameters[covariance.part_at(c)];
        const double inverse = std::exp(-own[range_of]);
        parts_.push_back({.terms = KernelTerms::of(kernel),
                          .first_parameter = covariance.part_at(c),
                          .variance = std::exp(own[variance_of]),
                          .along = inverse * std::exp(own[stretch_of]),
                          .shear = inverse * own[shear_of],
                          .across = inverse * std::exp(-own[stretch_of]),
                          .inverse_range = inverse});
    }
    for (std::size_t p = 0; p < covariance.slopes(); ++p) {
        columns_.push_back(covariance.columns.empty() ? p : covariance.columns[p]);
        slope_sds_.push_back(std::exp(covariance.parameters[first_slope + p] / 2));
        inverse_ranges_.push_back(std::exp(covariance.parameters[first_slope + covariance.slopes() + p] / 2));
    }
}

kernels::Coordinates CovarianceTable::coordinates_of(const ScaledPoints& points, std::size_t part,
                                                     std::size_t first) const {
    const std::size_t stride = points.columns.rows();
    return {points.columns.data() + part * axes * stride + first, stride, part < 2 ? axes : axes + columns_.size()};
}

ScaledPoints CovarianceTable::scaled(const FieldPoints& points, const Rows& chosen) const {
    const std::size_t slopes = columns_.size();
    const std::size_t of_places = parts_.size() * axes;
    ScaledPoints result{Eigen::MatrixXd::Zero(round_up(chosen.size(), widest_doubles), of_places + 2 * slopes),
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
            result.columns(k, of_places + p) = inverse_ranges_[p] * covariate;
            result.columns(k, of_places + slopes + p) = slope_sds_[p] * covariate;
        }
    }
    return result;
}

double CovarianceTable::variance(const ScaledPoints& points, std::size_t point) const {
    double sum = constant_ + points.columns.row(point).tail(columns_.size()).squaredNorm();
    for (const Part& part : parts_) sum += part.variance;
    return sum;
}

void CovarianceTable::between(const ScaledPoints& points, const ScaledPoints& others, std::size_t other, double* result,
                              std::size_t first) const {
    const std::size_t width = points.columns.cols();
    const std::size_t rows = points.columns.rows();
    auto sums = Eigen::VectorXd::Map(result, rows);
    sums.setConstant(constant_);
    for (std::size_t column = width - columns_.size(); column < width; ++column)
        sums.tail(rows - first) += others.columns(other, column) * points.columns.col(column).tail(rows - first);
    for (std::size_t c = 0; c < parts_.size(); ++c)
        kernels::add_matern(parts_.at(c).terms, parts_.at(c).variance, coordinates_of(points, c, 0), first,
                            coordinates_of(others, c, other), result);
}

double CovarianceTable::with_noise(double variance, double noise) const {
    constexpr double jitter = 1e-9;
    return variance + (jitter * variance + nugget_ + noise);
}

Eigen::MatrixXd CovarianceTable::among(const ScaledPoints& points, const std::vector<double>& noise) const {
    Eigen::MatrixXd result(points.columns.rows(), points.size);
    for (std::size_t b = 0; b < points.size; ++b) {
        between(points, points, b, &result(0, b), b);
        result(b, b) = with_noise(result(b, b), noise[b]);
    }
    return result;
}

void CovarianceTable::add_gradient(const ScaledPoints& points, const Eigen::MatrixXd& weights,
                                   Eigen::VectorXd& gradient) const {
    const std::size_t slopes = columns_.size();
    for (std::size_t c = 0; c < parts_.size(); ++c) {
        const Part& part = parts_.at(c);
        const auto [correlation, squares, cross] =
            kernels::matern_sums(part.terms, coordinates_of(points, c, 0), weights.data(), points.size);
        // A step north is one across, over that coefficient.
        const double along_by_north = cross / part.across;
        double* result = &gradient[part.first_parameter];
        result[variance_of] += part.variance * correlation;
        result[range_of] -= 2 * part.variance * (squares[0] + squares[1] + squares[2]);
        result[stretch_of] += 2 * part.variance * (squares[0] - part.shear * along_by_north - squares[1]);
        result[shear_of] += 2 * part.variance * part.inverse_range * along_by_north;
        for (std::size_t p = 0; p < slopes && c == 2; ++p)
            gradient[first_slope + slopes + p] += part.variance * squares.at(axes + p);
    }
    for (std::size_t p = 0; p < slopes; ++p) {
        const auto scaled = points.columns.col(parts_.size() * axes + slopes + p);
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
