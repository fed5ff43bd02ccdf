#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/base/names.h"

namespace bsps {

/// `stacking` is for candidates that are each calibrated, as built-in ones are.
enum class PriorSet : std::uint8_t { standard, paper, stacking };
/// The noise of a measurement. `normal` noise follows nothing but the stated variances. `student` noise has heavy
/// tails, and follows all the features of dispersion.h. Left automatic, cross-validation chooses; see
/// selection/noise_choice.h.
enum class Noise : std::uint8_t { normal, student, automatic };
template <>
struct Names<PriorSet> {
    static constexpr std::array list{"default", "paper", "stacking"};
};
template <>
struct Names<Noise> {
    static constexpr std::array list{"normal", "student", "auto"};
};

/// A surface's level, variance and range.
inline constexpr std::size_t hyper_per_surface = 3;
/// What a row's dispersion may follow; see dispersion.h.
enum Feature : std::uint8_t { level_feature, disagreement_feature, stated_feature, scatter_feature, feature_count };
/// The random effects of a site with several rows: a shift of its intercept, a gain on the candidates' average, and a
/// change in their shares. Each term of a covariate has the same three.
enum SiteEffect : std::uint8_t { site_shift, site_gain, site_shares, site_effect_count };
/// Those that follow the surfaces': a variance for each site effect, a slope for each feature, σ² and the tail.
inline constexpr std::size_t hyper_of_noise = std::size_t{site_effect_count} + feature_count + 2;

/// One entry per hyperparameter, in a fixed order. Surface 0 is the intercept; surface j is candidate j's weight.
template <class T>
struct PerHyperparameter {
    std::vector<T> values;
    std::size_t covariates = 0;  ///< That the surfaces follow.

    static PerHyperparameter for_surfaces(std::size_t surfaces, std::size_t covariates = 0) {
        return {std::vector<T>(hyper_per_surface * surfaces + site_effect_count * covariates + hyper_of_noise),
                covariates};
    }
    /// With as many entries as `other`, all zero.
    template <class Other>
    static PerHyperparameter like(const PerHyperparameter<Other>& other) {
        return for_surfaces(other.surfaces(), other.covariates);
    }
    std::size_t surfaces() const { return term_position(0, 0) / hyper_per_surface; }

    /// The level about which a surface varies (the paper's β-bar).
    T& level(std::size_t j) { return values[hyper_per_surface * j]; }
    const T& level(std::size_t j) const { return values[hyper_per_surface * j]; }
    /// τ.
    T& variance(std::size_t j) { return values[hyper_per_surface * j + 1]; }
    const T& variance(std::size_t j) const { return values[hyper_per_surface * j + 1]; }
    /// g.
    T& range(std::size_t j) { return values[hyper_per_surface * j + 2]; }
    const T& range(std::size_t j) const { return values[hyper_per_surface * j + 2]; }
    /// The variance of one SiteEffect of a covariate's terms.
    T& term_variance(std::size_t covariate, std::size_t effect) { return values[term_position(covariate, effect)]; }
    const T& term_variance(std::size_t covariate, std::size_t effect) const {
        return values[term_position(covariate, effect)];
    }
    /// ω, the variance of one SiteEffect.
    T& site_variance(std::size_t effect) { return values[values.size() - hyper_of_noise + effect]; }
    const T& site_variance(std::size_t effect) const { return values[values.size() - hyper_of_noise + effect]; }
    /// γ, the slope of the log of the dispersion in one Feature.
    T& slope(std::size_t feature) { return values[values.size() - 2 - feature_count + feature]; }
    const T& slope(std::size_t feature) const { return values[values.size() - 2 - feature_count + feature]; }
    /// σ², the dispersion of a typical row. Zero for a family that has none.
    T& noise() { return values[values.size() - 2]; }
    const T& noise() const { return values[values.size() - 2]; }
    /// The degrees of freedom of Student noise, or 0 for normal noise.
    T& tail() { return values.back(); }
    const T& tail() const { return values.back(); }

    std::size_t term_position(std::size_t covariate, std::size_t effect) const {
        return values.size() - hyper_of_noise - site_effect_count * (covariates - covariate) + effect;
    }
};
using Hyper = PerHyperparameter<double>;

/// The prior of one hyperparameter, with the map from the real line on which samplers move it.
struct Prior {
    enum class Kind : std::uint8_t {
        fixed,            ///< Equal to a.
        normal,           ///< Mean a, sd b.
        half_normal_sd,   ///< A variance whose square root is half-normal with scale a.
        inverse_gamma,    ///< Shape a, scale b.
        uniform,          ///< From a to b.
        log_uniform,      ///< From a to b.
        gamma_above_four  ///< Four plus a gamma variable of shape a and rate b.
    };
    struct Value {
        double value;
        double slope;        ///< d value / d position.
        double log_density;  ///< Of the position, up to a constant.
        double gradient;     ///< d log_density / d position.
    };

    Kind kind = Kind::fixed;
    double a = 0;
    double b = 0;

    bool is_free() const { return kind != Kind::fixed; }
    Value at(double position) const;
    double position_of(double value) const;
};
template <>
struct Names<Prior::Kind> {
    static constexpr std::array list{"fixed",   "normal",      "half_normal_sd",  "inverse_gamma",
                                     "uniform", "log_uniform", "gamma_above_four"};
};
using Priors = PerHyperparameter<Prior>;

/// Distances that set the scale of the priors on the ranges.
struct Spacing {
    double nearest;  ///< Median distance from a site to the next.
    double typical;  ///< Median distance between two sites.
};

/// Under the stacking priors, the weights' levels are never negative, and their sum is normal about 1 with this sd.
/// Their shares are free, so few rows make the weights flat over the map without making them equal.
inline constexpr double stacking_sum_sd = 0.1;

/// Returns the log density of that normal, and adds its gradient.
double add_prior_on_sum(const Hyper& hyper, double sd, Hyper& by_value);

/// Those of the surfaces, and of the terms of so many `covariates`. All others are fixed at zero.
Priors surface_priors(PriorSet set, std::size_t candidates, Spacing spacing, double intercept_sd,
                      std::size_t covariates = 0);

/// Draws the default priors of the surfaces towards a plain average, by dividing their scales.
void restrain(Priors& priors, double restraint);

/// Gives each candidate one weight for all rows. Its level is free, under the paper's priors too.
void hold_weights_constant(Priors& priors);

/// The positions of the free hyperparameters, in order.
std::vector<double> positions_of(const Priors& priors, const Hyper& hyper);
Hyper hyper_at(const Priors& priors, std::span<const double> positions);
/// Returns the log prior of `positions`. Turns a gradient by hyperparameter into one by position, prior included.
double add_prior(const Priors& priors, std::span<const double> positions, const Hyper& by_value,
                 std::span<double> gradient);

}  // namespace bsps
