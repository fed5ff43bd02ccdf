#include "core/base/numeric.h"

#include <Eigen/Eigenvalues>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <numeric>

#include "core/base/checks.h"

namespace bsps {
namespace {

namespace policies = boost::math::policies;
using Quiet =
    policies::policy<policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
                     policies::pole_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>>;

/// Golub and Welsch (1969): the nodes are the eigenvalues of the Hermite polynomials' Jacobi matrix.
std::vector<QuadratureNode> hermite_rule(int count) {
    Eigen::VectorXd beside(count - 1);
    for (int i = 1; i < count; ++i) beside[i - 1] = std::sqrt(i);
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(Eigen::VectorXd::Zero(count), beside);
    require(solver.info() == Eigen::Success);
    std::vector<QuadratureNode> nodes(count);
    for (int i = 0; i < count; ++i) nodes[i] = {solver.eigenvalues()[i], square(solver.eigenvectors()(0, i))};
    return nodes;
}

}  // namespace

double normal_quantile(double p) {
    return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * p, Quiet());
}
double student_quantile(double p, double degrees_of_freedom) {
    return boost::math::quantile(boost::math::students_t(degrees_of_freedom), p);
}

double log_gamma(double x) {
    return boost::math::lgamma(x, Quiet());
}
double digamma(double x) {
    return boost::math::digamma(x, Quiet());
}

double mean(std::span<const double> values) {
    double sum = 0;
    double count = 0;
    for (const double value : values) {
        if (std::isnan(value)) continue;
        sum += value;
        ++count;
    }
    return count > 0 ? sum / count : missing;
}

double variance(std::span<const double> values) {
    const double centre = mean(values);
    double sum = 0;
    double count = 0;
    for (const double value : values) {
        if (std::isnan(value)) continue;
        sum += square(value - centre);
        ++count;
    }
    return count > 1 ? sum / (count - 1) : missing;
}

double skewness(std::span<const double> values) {
    const double centre = mean(values);
    std::vector<double> cubes;
    cubes.reserve(values.size());
    for (const double value : values) cubes.push_back((value - centre) * square(value - centre));
    return mean(cubes) / std::pow(variance(values), 1.5);
}

double correlation(std::span<const double> first, std::span<const double> second) {
    std::vector<double> a;
    std::vector<double> b;
    for (std::size_t i = 0; i < first.size(); ++i) {
        if (std::isnan(first[i]) || std::isnan(second[i])) continue;
        a.push_back(first[i]);
        b.push_back(second[i]);
    }
    const double centre_a = mean(a);
    const double centre_b = mean(b);
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - centre_a) * (b[i] - centre_b);
    return sum / (static_cast<double>(a.size()) - 1) / std::sqrt(variance(a) * variance(b));
}

namespace {

/// Drops most of the values that lie far from `position` in their order, and returns how many of them came before it.
/// A sample gives the bounds (Floyd and Rivest, 1975), and the pass over the rest has no branch to mispredict.
std::size_t narrow_down(std::vector<double>& values, std::size_t position) {
    constexpr std::size_t sampled = 2048;
    constexpr std::size_t margin = 96;
    if (values.size() < 16 * sampled) return 0;
    std::vector<double> sample(sampled);
    for (std::size_t i = 0; i < sampled; ++i) sample[i] = values[i * values.size() / sampled];
    std::ranges::sort(sample);
    const std::size_t middle = position * sampled / values.size();
    const double low = sample[std::max(middle, margin) - margin];
    const double high = sample[std::min(middle + margin, sampled - 1)];
    std::size_t below = 0;
    std::size_t up_to = 0;
    for (const double value : values) {
        below += static_cast<std::size_t>(value < low);
        up_to += static_cast<std::size_t>(value <= high);
    }
    if (position < below || position + 1 >= up_to) return 0;
    std::size_t kept = 0;
    for (const double value : values) {
        values[kept] = value;
        kept += static_cast<std::size_t>(value >= low) & static_cast<std::size_t>(value <= high);
    }
    values.resize(kept);
    return below;
}

}  // namespace

double quantile(std::vector<double> values, double probability) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    if (values.empty()) return missing;
    const double position = probability * static_cast<double>(values.size() - 1);
    const std::size_t dropped = narrow_down(values, static_cast<std::size_t>(position));
    const auto lower = values.begin() + (static_cast<std::ptrdiff_t>(position) - static_cast<std::ptrdiff_t>(dropped));
    std::nth_element(values.begin(), lower, values.end());
    const double fraction = position - std::floor(position);
    if (fraction == 0) return *lower;
    const double upper = *std::min_element(lower + 1, values.end());
    return upper == *lower ? upper : (1 - fraction) * *lower + fraction * upper;
}

std::vector<double> distinct_values(std::vector<double> values) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    std::ranges::sort(values);
    values.erase(std::ranges::unique(values).begin(), values.end());
    return values;
}

std::vector<std::size_t> indices(std::size_t count) {
    std::vector<std::size_t> result(count);
    std::iota(result.begin(), result.end(), std::size_t{0});
    return result;
}

double golden_fraction(std::size_t multiple) {
    return std::fmod(multiple * std::numbers::phi, 1);
}

std::vector<std::size_t> spread_indices(std::size_t total, std::size_t count) {
    std::vector<std::size_t> result(std::min(total, count));
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = (2 * i + 1) * total / (2 * result.size());
    return result;
}

std::span<const QuadratureNode> normal_quadrature() {
    static const std::vector<QuadratureNode> nodes = hermite_rule(20);
    return nodes;
}

}  // namespace bsps
