#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/point.h"

namespace bsps {

/// Where and when a field has a value, with the standardised covariates there.
struct FieldPoint {
    Point place;
    double date;
    std::span<const float> covariates;
    double scale = 1;  ///< Of its date.
};

/// The covariance of a field over places and dates. With the distance d, the gap g and the covariates z, it is
///
///     (level + s s′ Σ slope_k z_k z′_k) exp(−g / level memory)       what a date shares over the whole map
///     + s s′ pattern M(d / pattern range) exp(−g / pattern memory)   the date's own map
///     + lasting M(d / lasting range)                                 what all dates share
///     + site exp(−g / site memory), if d = 0                         a station's own drift
///
/// and each row has s² times the nugget, where s is the scale of its date. M(x) = (1 + smoothness x) exp(−x) runs from
/// the exponential kernel to Matérn's 3/2, and its x² is raised by Σ (closeness_k (z_k − z′_k))², so that places with
/// like covariates are nearer.
struct FieldCovariance {
    enum Parameter : std::uint8_t {
        level_variance,
        level_memory,
        pattern_variance,
        pattern_range,
        pattern_memory,
        lasting_variance,
        lasting_range,
        site_variance,
        site_memory,
        nugget,
        smoothness,
        shared_parameters
    };
    /// Each of the first covariates adds these.
    enum CovariateParameter : std::uint8_t { slope_variance, closeness, covariate_parameters };

    struct Value {
        double total = 0;
        double persistent = 0;  ///< The lasting part and the site's.
    };

    std::vector<double> values;

    std::size_t covariates() const { return (values.size() - shared_parameters) / covariate_parameters; }
    static std::size_t index_of(std::size_t covariate, CovariateParameter parameter) {
        return shared_parameters + covariate * covariate_parameters + parameter;
    }
    double operator[](Parameter parameter) const { return values[parameter]; }

    double nugget_at(const FieldPoint& point) const { return values[nugget] * point.scale * point.scale; }
    /// Without the nugget.
    Value between(const FieldPoint& a, const FieldPoint& b) const;
    /// Adds `factor` times the gradient of that total by the log of each parameter.
    void add_gradient(const FieldPoint& a, const FieldPoint& b, double factor, std::span<double> by_log) const;
    /// Multiplies the variances that a date's scale acts on.
    void rescale(double factor);
    /// M, at a distance over a range.
    double kernel(double scaled_distance) const;
    /// Of a row whose covariates are average, with the nugget.
    double variance() const;
};

}  // namespace bsps
