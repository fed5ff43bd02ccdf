#include "core/model/censoring.h"

#include <algorithm>
#include <utility>

#include "core/base/numeric.h"

namespace bsps {
namespace {

/// log Φ(z) and φ(z) / Φ(z). Far down, where both underflow, by the start of their series.
std::pair<double, double> log_cdf_and_ratio(double z) {
    if (z > -30) return {std::log(normal_cdf(z)), normal_density(z) / normal_cdf(z)};
    const double ratio = -z - 1 / z;
    return {-z * z / 2 - std::log(ratio * std::sqrt(2 * std::numbers::pi)), ratio};
}

struct Term {
    std::size_t row;
    Censored censored;
    double excess;
    double power;
};

}  // namespace

/// With z = side (link - limit) / √V, a row's term is log Φ(z). Its gradients are side r / √V by the link and -r z / 2V
/// by V, where r = φ(z) / Φ(z).
Likelihood censored_likelihood(Family family, const std::vector<double>& response,
                               const std::vector<Censored>& censored, const std::vector<float>& excess,
                               std::vector<float> power) {
    std::vector<Term> terms;
    for (std::size_t row = 0; row < censored.size(); ++row) {
        if (censored[row].side != 0) terms.push_back({row, censored[row], excess[row], std::exchange(power[row], 0)});
    }
    Likelihood measured = family->likelihood(response, excess, power);
    if (terms.empty()) return measured;
    return [measured, terms](const RowBlock& block, const Hyper& hyper, LikelihoodSums& sums) {
        const std::span own(std::ranges::lower_bound(terms, block.first, {}, &Term::row),
                            std::ranges::lower_bound(terms, block.first + block.rows, {}, &Term::row));
        std::vector<std::pair<double, double>> gradients;
        gradients.reserve(own.size());
        for (const Term& term : own) {
            const std::size_t at = term.row - block.first;
            const double variance = block.spread[at] + hyper.noise() + hyper.local_noise() * term.excess;
            const double z = term.censored.side * (block.link[at] - term.censored.limit) / std::sqrt(variance);
            const auto [log_cdf, ratio] = log_cdf_and_ratio(z);
            const double by_variance = -term.power * ratio * z / (2 * variance);
            sums.log_density += term.power * log_cdf;
            sums.noise += by_variance;
            sums.local_noise += by_variance * term.excess;
            gradients.emplace_back(term.power * term.censored.side * ratio / std::sqrt(variance), by_variance);
        }
        measured(block, hyper, sums);
        for (std::size_t k = 0; k < own.size(); ++k) {
            block.link[own[k].row - block.first] = gradients[k].first;
            block.spread[own[k].row - block.first] = gradients[k].second;
        }
    };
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
