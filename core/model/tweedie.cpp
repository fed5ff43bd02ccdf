#include "core/model/tweedie.h"

#include <boost/math/special_functions/bessel.hpp>

#include "core/model/boost_policy.h"

namespace bsps {
namespace {

/// With this many parts on average, the root of the sum is as good as normal.
constexpr double many_parts = 30;

/// The distribution function, with its slopes in λ and in x = value / θ.
struct Cumulative {
    double value = 0;
    double above = 0;  ///< 1 - value, without its cancellation.
    double by_count = 0;
    double by_parts = 0;
};

/// k parts sum to no more than the value if a Poisson process has had at least k events by x. So with independent
/// Poisson numbers K of mean λ and N of mean x, it is P(K ≤ N), whose slopes are -P(K = N) and P(K = N + 1).
Cumulative cumulative(double count, double parts) {
    if (count > many_parts) {
        const double z = std::numbers::sqrt2 * (std::sqrt(parts) - std::sqrt(count - 0.5));
        const double density = normal_density(z) / std::numbers::sqrt2;
        return {normal_cdf(z), normal_cdf(-z), -density / std::sqrt(count - 0.5), density / std::sqrt(parts + 1e-300)};
    }
    Cumulative result;
    double of_count = std::exp(-count);
    double of_events = std::exp(-parts);
    double too_few = 0;
    for (int k = 1; k <= count + 1 || of_count > 1e-10 * result.above; ++k) {
        result.value += of_count * std::max(1 - too_few, 0.0);
        result.above += of_count * too_few;
        result.by_count -= of_count * of_events;
        too_few += of_events;
        of_count *= count / k;
        result.by_parts += of_count * of_events;
        of_events *= parts / k;
    }
    return result;
}

/// Bounds on the root of the value, beyond which there is next to no probability.
std::pair<double, double> root_bounds(const Tweedie& own) {
    return {std::sqrt(own.size) * std::max(std::sqrt(own.count) - 4.5, 0.0),
            std::sqrt(own.size) * (std::sqrt(own.count) + 4.5)};
}

/// h(t) = log I₁(t) - t, and 1 + t h′(t). For large t by their series (Abramowitz and Stegun, 9.7.1).
std::pair<double, double> log_scaled_bessel(double t) {
    if (!(t < 30)) {
        const double u = 1 / t;
        return {-std::log(2 * std::numbers::pi * t) / 2 - u * (6 + u * (3 + u * 2.625)) / 16,
                0.5 + u * (6 + u * (6 + u * 7.875)) / 16};
    }
    const double first = boost::math::cyl_bessel_i(1, t, DoublePrecision());
    return {std::log(first) - t, t * (boost::math::cyl_bessel_i(0, t, DoublePrecision()) / first - 1)};
}

}  // namespace

double Tweedie::cdf(double value) const {
    return value < 0 ? 0 : cumulative(count, value / size).value;
}

double Tweedie::quantile(double probability) const {
    if (probability <= std::exp(-count)) return 0;
    if (count > many_parts)
        return size * square(std::sqrt(count - 0.5) + normal_quantile(probability) / std::numbers::sqrt2);
    auto [low, high] = root_bounds(*this);
    for (int step = 0; step < 26; ++step) {
        const double middle = (low + high) / 2;
        (cdf(square(middle)) < probability ? low : high) = middle;
    }
    return square((low + high) / 2);
}

/// The integral of (cdf - step)², by midpoints on the scale of roots.
double Tweedie::crps(double observed, double zeros) const {
    constexpr int steps = 40;
    const auto part = [&](double from, double to, double level) {
        double sum = 0;
        for (int i = 0; i < steps; ++i) {
            const double root = std::lerp(from, to, (i + 0.5) / steps);
            sum += 2 * root * square(std::lerp(cdf(root * root), 1.0, zeros) - level);
        }
        return sum * (to - from) / steps;
    };
    const auto [least, high] = root_bounds(*this);
    const double low = zeros > 0 ? 0 : least;
    const double split = std::clamp(std::sqrt(std::max(observed, 0.0)), low, high);
    return part(low, split, 0) + part(split, high, 1) + std::abs(observed - split * split);
}

/// With D = 2 (√μ - √y)² / φ √μ, a zero has the log probability -D. Any other value has the log density
/// -D + h(4 √y / φ) - log φ, up to a term in y alone.
RowTerm tweedie_term(double value, double mean, double dispersion) {
    const double root = std::sqrt(mean);
    const double deviance = 2 * square(root - std::sqrt(value)) / (dispersion * root);
    RowTerm term{-deviance, (value - mean) / (dispersion * mean * root), deviance / dispersion};
    if (value > 0) {
        const auto [bessel, slope] = log_scaled_bessel(4 * std::sqrt(value) / dispersion);
        term.value += bessel - std::log(dispersion);
        term.by_dispersion -= slope / dispersion;
    }
    return term;
}

/// λ grows as √μ / φ, and x as 1 / φ √μ.
RowTerm tweedie_term(const Censored& row, double mean, double dispersion) {
    // The sums in `cumulative` would underflow.
    constexpr double far_too_many_parts = 500;
    const double count = 2 * std::sqrt(mean) / dispersion;
    const double parts = 2 * row.limit / (dispersion * std::sqrt(mean));
    const auto term_of = [&](double value, double by_log_count, double by_log_parts) {
        return RowTerm{value, (by_log_count - by_log_parts) / (2 * mean), -(by_log_count + by_log_parts) / dispersion};
    };
    if (count > many_parts || (row.side > 0 && parts > far_too_many_parts)) {
        // The normal approximation of `cumulative`, in logs, so that a mean far on the wrong side still has a slope.
        const double root_count = std::sqrt(count > many_parts ? count - 0.5 : count);
        const auto [value, by_z] = log_cdf_and_ratio(row.side * std::numbers::sqrt2 * (root_count - std::sqrt(parts)));
        const double slope = row.side * by_z / std::numbers::sqrt2;
        return term_of(value, slope * count / root_count, -slope * std::sqrt(parts));
    }
    const Cumulative below = cumulative(count, parts);
    const double probability = (row.side < 0 ? below.value : below.above) + std::numeric_limits<double>::min();
    return term_of(std::log(probability), -row.side * below.by_count * count / probability,
                   -row.side * below.by_parts * parts / probability);
}

}  // namespace bsps
