#include "core/candidates/kriging/covariance.h"

#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/base/error.h"

namespace bsps {

using enum Covariance::Index;

void describe(Archive& archive, Covariance& covariance) {
    archive("kernel", covariance.kernel)("parameters", covariance.parameters);
    if (covariance.parameters.size() < first_slope) refuse("a model's covariance is incomplete");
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
        slopes_.push_back(std::exp(covariance.parameters[first_slope + p]));
        weights_.push_back(std::exp(covariance.parameters[first_slope + covariance.slopes() + p]));
    }
}

std::array<double, 3> CovarianceTable::apart(const Part& part, const Point& a, const Point& b) {
    const double along = part.along * (a[0] - b[0]) + part.shear * (a[1] - b[1]);
    const double across = part.across * (a[1] - b[1]);
    return {along * along + across * across + square(part.inverse_range * (a[2] - b[2])), along, across};
}

double CovarianceTable::covariate_gap(const double* first, const double* second) const {
    double gap = 0;
    for (std::size_t p = 0; p < weights_.size(); ++p) gap += weights_[p] * square(first[p] - second[p]);
    return gap;
}

double CovarianceTable::between(const FieldPoints& first, std::size_t a, const FieldPoints& second,
                                std::size_t b) const {
    const double* own = first.covariates_of(a).data();
    const double* other = second.covariates_of(b).data();
    double sum = constant_;
    for (std::size_t p = 0; p < slopes_.size(); ++p) sum += slopes_[p] * own[p] * other[p];
    const Point& here = first.places[a];
    const Point& there = second.places[b];
    return sum + parts_[0].variance * terms_.at(std::sqrt(apart(parts_[0], here, there)[0])) +
           parts_[1].variance * terms_.at(std::sqrt(apart(parts_[1], here, there)[0] + covariate_gap(own, other)));
}

Eigen::MatrixXd CovarianceTable::among(const FieldPoints& points, const Rows& chosen) const {
    constexpr double jitter = 1e-9;
    Eigen::MatrixXd result = Eigen::MatrixXd::Zero(chosen.size(), chosen.size());
    for (std::size_t b = 0; b < chosen.size(); ++b) {
        for (std::size_t a = b; a < chosen.size(); ++a) result(a, b) = between(points, chosen[a], points, chosen[b]);
        result(b, b) += jitter * result(b, b) + nugget_ + points.noise[chosen[b]];
    }
    return result;
}

/// Adds `factor` times the gradient of the covariance between two points.
void CovarianceTable::add_pair(const FieldPoints& points, std::size_t a, std::size_t b, double factor,
                               Eigen::VectorXd& gradient) const {
    const double* own = points.covariates_of(a).data();
    const double* other = points.covariates_of(b).data();
    const Point& here = points.places[a];
    const Point& there = points.places[b];
    double by_squared = 0;
    for (std::size_t c = 0; c < parts_.size(); ++c) {
        const Part& part = parts_.at(c);
        const auto [squared, along, across] = apart(part, here, there);
        const double s = terms_.stretch * std::sqrt(squared + (c == 0 ? 0 : covariate_gap(own, other)));
        const double decay = factor * part.variance * std::exp(-s);
        by_squared = s > 0 ? decay * square(terms_.stretch) / 2 *
                                 ((terms_.linear - 1) / s + 2 * terms_.quadratic - terms_.linear - terms_.quadratic * s)
                           : 0;
        double* result = &gradient[c * part_size];
        result[variance_of] += decay * (1 + s * (terms_.linear + s * terms_.quadratic));
        result[range_of] -= 2 * by_squared * squared;
        result[stretch_of] += 2 * by_squared * (along * part.along * (here[0] - there[0]) - across * across);
        result[shear_of] += 2 * by_squared * along * part.inverse_range * (here[1] - there[1]);
    }
    gradient[constant_at] += factor * constant_;
    for (std::size_t p = 0; p < slopes_.size(); ++p) {
        gradient[first_slope + p] += factor * slopes_[p] * own[p] * other[p];
        gradient[first_slope + slopes_.size() + p] += by_squared * weights_[p] * square(own[p] - other[p]);
    }
}

/// With K the covariance and α = K⁻¹ y, the gradient is half the sum of (α α' - K⁻¹) times that of K, entry by entry.
double CovarianceTable::log_density(const FieldPoints& points, const Rows& chosen, Eigen::VectorXd& gradient) const {
    const auto size = static_cast<Eigen::Index>(chosen.size());
    const Eigen::LLT<Eigen::MatrixXd> factor(among(points, chosen));
    if (factor.info() != Eigen::Success) return missing;
    const std::vector<double> values = select(points.values, chosen);
    const Eigen::Map<const Eigen::VectorXd> y(values.data(), size);
    const Eigen::MatrixXd inverse = factor.solve(Eigen::MatrixXd::Identity(size, size));
    const Eigen::VectorXd alpha = inverse * y;
    for (Eigen::Index b = 0; b < size; ++b) {
        for (Eigen::Index a = b; a < size; ++a)
            add_pair(points, chosen[a], chosen[b], (alpha[a] * alpha[b] - inverse(a, b)) / (a == b ? 2 : 1), gradient);
    }
    gradient[nugget_at] += nugget_ * (alpha.squaredNorm() - inverse.trace()) / 2;
    return -factor.matrixLLT().diagonal().array().log().sum() - y.dot(alpha) / 2;
}

}  // namespace bsps
