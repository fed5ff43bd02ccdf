#pragma once

#include "core/base/numeric.h"
#include "core/base/random.h"
#include "core/inference/engine.h"
#include "tests/support/support.h"

namespace bsps::test {

/// Random rows on the unit square. The last two share the first one's place.
inline Observations random_observations(std::size_t rows, std::size_t candidates, Family family,
                                        double variance = 0.2) {
    Random random(7);
    Observations data{family, {}, {}, std::vector<double>(rows), std::vector<Forecasts>(candidates)};
    for (std::size_t row = 0; row < rows; ++row) {
        data.places.push_back(row + 2 >= rows ? data.places.front() : Point{random.uniform(), random.uniform(), 0});
        for (Forecasts& candidate : data.candidates) {
            candidate.mean.push_back(random.normal());
            candidate.variance.push_back(variance * (0.5 + random.uniform()));
        }
        const double link = data.candidates.front().mean.back() + 0.5 * random.normal();
        if (family->trials) {
            data.response.push_back(static_cast<double>(row % 2) / data.weight.emplace_back(1 + row % 9));
        } else if (family->additive) {
            data.response.push_back(family == families::amount() ? std::max(link, 0.0) : link);
        } else {
            data.response.push_back(family->classes ? static_cast<double>(row % (family->background ? 5 : 2) == 1)
                                                    : random.poisson(std::exp(link)));
        }
    }
    data.weight = family->row_weights(data.response, data.weight);
    return data;
}

/// Lets the weights follow a number that is smooth over the map and now and then missing, and a category.
inline void add_weight_covariates(Observations& data) {
    data.weight_covariates = {{"east", CovariateKind::number}, {"kind", CovariateKind::category}};
    for (std::size_t row = 0; row < data.places.size(); ++row) {
        data.weight_covariates[0].values.push_back(row % 17 == 3 ? missing : data.places[row][0]);
        data.weight_covariates[1].values.push_back(row % 3);
    }
}

/// With the sites' random effects, the covariates' terms and the family's offset.
inline double whole_link(const Problem& problem, const Draw& draw, std::size_t row) {
    double link = problem.data.family->additive ? 0 : problem.model.scaling.centre + problem.data.log_exposure[row];
    const std::size_t site = problem.site_of_row[row];
    const std::optional<std::size_t> effect = problem.model.effect_of(site);
    std::vector<float> terms(problem.model.terms.size());
    problem.model.terms.evaluate(values_at(problem.data.weight_covariates, row), terms);
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        const double own = effect ? draw.surfaces[(problem.sites() + *effect) * problem.surfaces() + j] : 0;
        link += (draw.surfaces[site * problem.surfaces() + j] + own) * problem.mean(j, row);
        for (std::size_t k = 0; k < terms.size(); ++k)
            link += terms[k] * draw.surfaces[problem.first_term() + k * problem.surfaces() + j] * problem.mean(j, row);
    }
    return link;
}

/// A count's link, beyond its ceiling.
inline double bent_link(const Problem& problem, double link) {
    const double excess = link - problem.model.link_ceiling.value_or(infinity);
    return excess > 0 ? link - excess + excess / (1 + 2 * excess) : link;
}

/// σ² exp(γ′z).
inline double row_dispersion(const Problem& problem, const Hyper& hyper, std::size_t row) {
    double dispersion = hyper.noise();
    for (std::size_t k = 0; k < feature_count; ++k) dispersion *= std::exp(hyper.slope(k) * problem.features[k][row]);
    return dispersion;
}

/// The mean of an amount at this link, as docs/explanation/model.md gives it.
inline double amount_at(double link) {
    return (1 + link + std::hypot(1 + link, 0.2)) / 2;
}

}  // namespace bsps::test
