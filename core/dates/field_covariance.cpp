#include "core/dates/field_covariance.h"

#include "core/base/numeric.h"

namespace bsps {
namespace {

using enum FieldCovariance::Parameter;

/// What the covariance of two points is made of.
struct PointPair {
    double apart;
    double gap;
    double scales;          ///< s s′.
    double unlikeness = 0;  ///< Σ (closeness (z − z′))².
    double shared = 0;      ///< level + s s′ Σ slope z z′.

    PointPair(const FieldCovariance& c, const FieldPoint& a, const FieldPoint& b)
        : apart(distance(a.place, b.place)),
          gap(std::abs(a.date - b.date)),
          scales(a.scale * b.scale),
          shared(c[level_variance]) {
        for (std::size_t k = 0; k < c.covariates(); ++k) {
            const double weight = c.values[FieldCovariance::index_of(k, FieldCovariance::closeness)];
            unlikeness += square(weight * (a.covariates[k] - b.covariates[k]));
            shared += scales * c.values[FieldCovariance::index_of(k, FieldCovariance::slope_variance)] *
                      a.covariates[k] * b.covariates[k];
        }
    }
    double scaled(double range) const { return std::sqrt(square(apart / range) + unlikeness); }
    double carried(double memory) const { return gap == 0 ? 1 : std::exp(-gap / memory); }
};

}  // namespace

double FieldCovariance::kernel(double scaled_distance) const {
    return (1 + values[smoothness] * scaled_distance) * std::exp(-scaled_distance);
}

void FieldCovariance::rescale(double factor) {
    values[pattern_variance] *= factor;
    values[nugget] *= factor;
    for (std::size_t k = 0; k < covariates(); ++k) values[index_of(k, slope_variance)] *= factor;
}

double FieldCovariance::variance() const {
    return values[level_variance] + values[pattern_variance] + values[lasting_variance] + values[site_variance] +
           values[nugget];
}

FieldCovariance::Value FieldCovariance::between(const FieldPoint& a, const FieldPoint& b) const {
    const PointPair pair(*this, a, b);
    double persistent = 0;
    if (values[lasting_variance] > 0)
        persistent = values[lasting_variance] * kernel(pair.scaled(values[lasting_range]));
    if (pair.apart == 0) persistent += values[site_variance] * pair.carried(values[site_memory]);
    const double x = pair.scaled(values[pattern_range]);
    const double pattern = pair.scales * values[pattern_variance] * (1 + values[smoothness] * x) *
                           std::exp(-x - pair.gap / values[pattern_memory]);
    return {persistent + pattern + pair.shared * pair.carried(values[level_memory]), persistent};
}

/// M′(x) = (smoothness − 1 − smoothness x) exp(−x), and x changes by the part of x² that a parameter scales, over x.
void FieldCovariance::add_gradient(const FieldPoint& a, const FieldPoint& b, double factor,
                                   std::span<double> by_log) const {
    const PointPair pair(*this, a, b);
    double by_unlikeness = 0;
    const auto add_map = [&](Parameter of_variance, Parameter of_range, double scales, double decay) {
        const double x = pair.scaled(values[of_range]);
        const double size = factor * scales * values[of_variance] * std::exp(-x - decay);
        const double part = size * (1 + values[smoothness] * x);
        const double by_x_over_x = x > 0 ? size * (values[smoothness] - 1 - values[smoothness] * x) / x : 0;
        by_log[of_variance] += part;
        by_log[of_range] -= by_x_over_x * square(pair.apart / values[of_range]);
        by_log[smoothness] += size * values[smoothness] * x;
        by_unlikeness += by_x_over_x;
        return part;
    };
    const double pattern_decay = pair.gap / values[pattern_memory];
    by_log[pattern_memory] += pattern_decay * add_map(pattern_variance, pattern_range, pair.scales, pattern_decay);
    if (values[lasting_variance] > 0) add_map(lasting_variance, lasting_range, 1, 0);

    const double level_kept = factor * pair.carried(values[level_memory]);
    by_log[level_variance] += level_kept * values[level_variance];
    by_log[level_memory] += level_kept * pair.shared * pair.gap / values[level_memory];
    for (std::size_t k = 0; k < covariates(); ++k) {
        const std::size_t slope = index_of(k, slope_variance);
        const std::size_t weight = index_of(k, closeness);
        by_log[slope] += level_kept * pair.scales * values[slope] * a.covariates[k] * b.covariates[k];
        by_log[weight] += by_unlikeness * square(values[weight] * (a.covariates[k] - b.covariates[k]));
    }
    if (pair.apart > 0) return;
    const double of_site = factor * values[site_variance] * pair.carried(values[site_memory]);
    by_log[site_variance] += of_site;
    by_log[site_memory] += of_site * pair.gap / values[site_memory];
}

}  // namespace bsps
