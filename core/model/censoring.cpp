#include "core/model/censoring.h"

#include <algorithm>
#include <utility>

#include "core/base/numeric.h"

namespace bsps {

/// Far down, where both underflow, by the start of their series.
std::pair<double, double> log_cdf_and_ratio(double z) {
    if (z > -30) return {std::log(normal_cdf(z)), normal_density(z) / normal_cdf(z)};
    const double ratio = -z - 1 / z;
    return {-z * z / 2 - std::log(ratio * std::sqrt(2 * std::numbers::pi)), ratio};
}

/// With t = side (link - limit) / √V, the term is log Φ(z). For normal noise z = t. For Student noise it is Wallace's
/// (1959) z = sign(t) k √(ν L), with k = (8ν + 1) / (8ν + 3) and L = log(1 + t² / (ν - 2)), which for ν ≥ 4 gives the
/// probability to within 0.001.
RowTerm censored_measurement(const Censored& row, double link, double variance, double tail) {
    const double sd = std::sqrt(variance);
    const double t = row.side * (link - row.limit) / sd;
    double z = t;
    double z_by_t = 1;
    double z_by_tail = 0;
    if (tail > 0) {
        const double relative = square(t) / (tail - 2) + 1e-300;
        const double logarithm = std::log1p(relative);
        const double factor = (8 * tail + 1) / (8 * tail + 3);
        const double log_slope = relative / (1 + relative) / logarithm;  // d log L / d log relative
        const double stretch = factor * std::sqrt(tail / (tail - 2) * logarithm / relative);
        z = stretch * t;
        z_by_t = stretch * log_slope;
        z_by_tail = z * (16 / square(8 * tail + 3) / factor + (1 / tail - log_slope / (tail - 2)) / 2);
    }
    const auto [log_cdf, by_z] = log_cdf_and_ratio(z);
    return {log_cdf, by_z * z_by_t * row.side / sd, -by_z * z_by_t * t / (2 * variance), by_z * z_by_tail};
}

double mean_beyond(const Censored& row, double mean, double sd) {
    return mean + row.side * sd * log_cdf_and_ratio(row.side * (mean - row.limit) / sd).second;
}

/// By expectation and maximisation.
Scaling censored_normal(std::span<const double> values, std::span<const Censored> censored) {
    Scaling fit{mean(values), std::sqrt(variance(values))};
    for (int step = 0; step < 200 && fit.scale > 0; ++step) {
        double first = 0;
        double second = 0;
        for (std::size_t i = 0; i < values.size(); ++i) {
            const Censored& row = censored[i];
            const double gap = (row.side == 0 ? values[i] : mean_beyond(row, fit.centre, fit.scale)) - fit.centre;
            first += gap / values.size();
            second +=
                (row.side == 0 ? square(gap) : square(fit.scale) + gap * (row.limit - fit.centre)) / values.size();
        }
        const double before = fit.scale;
        fit = {fit.centre + first, std::sqrt(std::max(second - square(first), 0.0))};
        if (std::abs(first) + std::abs(fit.scale - before) < 1e-7 * before) break;
    }
    return fit;
}

}  // namespace bsps
