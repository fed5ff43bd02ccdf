#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

namespace bsps {

/// A missing number, everywhere in the project.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

inline double square(double x) {
    return x * x;
}
inline double logistic(double x) {
    return 1 / (1 + std::exp(-x));
}
inline double logit(double p) {
    return std::log(p / (1 - p));
}
/// log(1 + e^x) without overflow.
inline double softplus(double x) {
    return std::fmax(x, 0) + std::log1p(std::exp(-std::abs(x)));
}
inline double normal_cdf(double z) {
    return 0.5 * std::erfc(-z / std::numbers::sqrt2);
}
inline double normal_density(double z) {
    return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}
double normal_quantile(double p);
double student_quantile(double p, double degrees_of_freedom);
/// Unlike std::lgamma, safe to call from several threads.
double log_gamma(double x);
double digamma(double x);

// The summaries below skip missing values, and are missing when too few values remain.
double mean(std::span<const double> values);
/// With divisor n - 1.
double variance(std::span<const double> values);
/// The third central moment over the cube of the sd.
double skewness(std::span<const double> values);
double correlation(std::span<const double> first, std::span<const double> second);
/// R's default definition (type 7).
double quantile(std::vector<double> values, double probability);
/// In order, and each once.
std::vector<double> distinct_values(std::vector<double> values);

/// 0, 1, ..., count - 1.
std::vector<std::size_t> indices(std::size_t count);
/// `count` indices spread evenly over [0, total), or all of them if there are fewer.
std::vector<std::size_t> spread_indices(std::size_t total, std::size_t count);
/// The fraction of this multiple of the golden ratio. Those below any bound pick an even sample from a sequence of
/// unknown length, and keep to no row of a grid or date of a station's record.
double golden_fraction(std::size_t multiple);

template <class T>
std::vector<T> select(const std::vector<T>& values, const std::vector<std::size_t>& rows) {
    std::vector<T> chosen;
    chosen.reserve(rows.size());
    for (const std::size_t row : rows) chosen.push_back(values[row]);
    return chosen;
}

struct QuadratureNode {
    double position;
    double weight;
};
/// Gauss-Hermite rule for the mean of a smooth function of a standard normal variable.
std::span<const QuadratureNode> normal_quadrature();

}  // namespace bsps
