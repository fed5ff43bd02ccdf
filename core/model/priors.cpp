#include "core/model/priors.h"

#include "core/base/numeric.h"

namespace bsps {

Prior::Value Prior::at(double position) const {
    const double t = position;
    switch (kind) {
        case Kind::fixed: break;
        case Kind::normal: return {t, 1, -square((t - a) / b) / 2, (a - t) / (b * b)};
        case Kind::half_normal_sd: {
            const double value = std::exp(2 * t);
            return {value, 2 * value, t - value / (2 * a * a), 1 - value / (a * a)};
        }
        case Kind::inverse_gamma: {
            const double value = std::exp(2 * t);
            return {value, 2 * value, -2 * a * t - b / value, -2 * a + 2 * b / value};
        }
        case Kind::uniform: {
            const double p = logistic(t);
            return {a + (b - a) * p, (b - a) * p * (1 - p), t - 2 * softplus(t), 1 - 2 * p};
        }
        case Kind::log_uniform: {
            const double p = logistic(t);
            const double value = a * std::pow(b / a, p);
            return {value, value * std::log(b / a) * p * (1 - p), t - 2 * softplus(t), 1 - 2 * p};
        }
        case Kind::gamma_above_four: {
            const double excess = std::exp(t);
            return {4 + excess, excess, a * t - b * excess, a - b * excess};
        }
    }
    return {a, 0, 0, 0};
}

double Prior::position_of(double value) const {
    const auto inside = [](double share) { return logit(std::clamp(share, 1e-12, 1 - 1e-12)); };
    switch (kind) {
        case Kind::fixed:
        case Kind::normal: break;
        case Kind::half_normal_sd:
        case Kind::inverse_gamma: return std::log(value) / 2;
        case Kind::uniform: return inside((value - a) / (b - a));
        case Kind::log_uniform: return inside(std::log(value / a) / std::log(b / a));
        case Kind::gamma_above_four: return std::log(value - 4);
    }
    return value;
}

Priors surface_priors(PriorSet set, std::size_t candidates, Spacing spacing, double intercept_sd,
                      std::size_t covariates) {
    using enum Prior::Kind;
    const bool paper = set == PriorSet::paper;
    const double longest = spacing.typical;
    const double shortest = std::clamp(2 * spacing.nearest, longest * 1e-5, longest / 10);
    Priors priors = Priors::for_surfaces(candidates + 1, covariates);
    for (std::size_t j = 0; j <= candidates; ++j) {
        const double level = j == 0 ? 0 : 1.0 / candidates;
        const double spread = j == 0 ? intercept_sd : (set == PriorSet::stacking ? 0.1 : 0.5);
        priors.level(j) = paper ? Prior{fixed, level} : Prior{normal, level, 1};
        if (set == PriorSet::stacking && j > 0) priors.level(j) = {uniform, 0, 2};
        priors.variance(j) = paper ? Prior{inverse_gamma, 1, 1} : Prior{half_normal_sd, spread};
        // Only the intercept may vary from one site to the next. Similar candidates could otherwise each take that
        // part, and the posterior would have one mode for each.
        priors.range(j) = {paper ? uniform : log_uniform, j == 0 && !paper ? shortest : longest / 10, longest};
    }
    for (std::size_t c = 0; c < covariates; ++c) {
        priors.term_variance(c, site_shift) = {half_normal_sd, intercept_sd / 2};
        priors.term_variance(c, site_gain) = {half_normal_sd, set == PriorSet::stacking ? 0.1 : 0.25};
        if (candidates > 1) priors.term_variance(c, site_shares) = {half_normal_sd, 0.5};
    }
    return priors;
}

double add_prior_on_sum(const Hyper& hyper, double sd, Hyper& by_value) {
    double excess = -1;
    for (std::size_t j = 1; j < hyper.surfaces(); ++j) excess += hyper.level(j);
    for (std::size_t j = 1; j < hyper.surfaces(); ++j) by_value.level(j) -= excess / square(sd);
    return -square(excess / sd) / 2;
}

void restrain(Priors& priors, double restraint) {
    for (std::size_t j = 0; j < priors.surfaces(); ++j) {
        if (j > 0 && priors.level(j).kind == Prior::Kind::normal) priors.level(j).b /= restraint;
        priors.variance(j).a /= restraint;
    }
    for (std::size_t c = 0; c < priors.covariates; ++c) {
        for (std::size_t effect = 0; effect < site_effect_count; ++effect)
            priors.term_variance(c, effect).a /= restraint;
    }
}

void hold_weights_constant(Priors& priors) {
    constexpr double no_variance = 1e-8;
    for (std::size_t j = 1; j < priors.surfaces(); ++j) {
        if (!priors.level(j).is_free()) priors.level(j) = {Prior::Kind::normal, priors.level(j).a, 1};
        priors.variance(j) = {Prior::Kind::fixed, no_variance};
        priors.range(j) = {Prior::Kind::fixed, priors.range(j).b};
    }
    for (std::size_t c = 0; c < priors.covariates; ++c)
        priors.term_variance(c, site_gain) = priors.term_variance(c, site_shares) = {Prior::Kind::fixed, no_variance};
}

std::vector<double> positions_of(const Priors& priors, const Hyper& hyper) {
    std::vector<double> positions;
    for (std::size_t i = 0; i < priors.values.size(); ++i) {
        if (priors.values[i].is_free()) positions.push_back(priors.values[i].position_of(hyper.values[i]));
    }
    return positions;
}

Hyper hyper_at(const Priors& priors, std::span<const double> positions) {
    Hyper hyper{.covariates = priors.covariates};
    std::size_t next = 0;
    for (const Prior& prior : priors.values)
        hyper.values.push_back(prior.at(prior.is_free() ? positions[next++] : 0).value);
    return hyper;
}

double add_prior(const Priors& priors, std::span<const double> positions, const Hyper& by_value,
                 std::span<double> gradient) {
    double log_density = 0;
    std::size_t next = 0;
    for (std::size_t i = 0; i < priors.values.size(); ++i) {
        if (!priors.values[i].is_free()) continue;
        const Prior::Value point = priors.values[i].at(positions[next]);
        gradient[next++] = by_value.values[i] * point.slope + point.gradient;
        log_density += point.log_density;
    }
    return log_density;
}

}  // namespace bsps
