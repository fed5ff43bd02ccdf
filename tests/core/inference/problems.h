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
            data.response.push_back(family->level_noise ? std::abs(link) : link);
        } else {
            data.response.push_back(family->classes ? static_cast<double>(row % (family->background ? 5 : 2) == 1)
                                                    : random.poisson(std::exp(link)));
        }
    }
    data.weight = family->row_weights(data.response, data.weight);
    return data;
}

/// The default model as a pilot fit would leave it, but with stated variances that do not depend on the response.
inline Problem with_stated_variances(Problem problem) {
    if (problem.variances_in_full()) return problem;
    for (std::size_t row = 0; row < problem.rows(); ++row) problem.stated[row] = row % 3;
    problem.priors.stated() = {Prior::Kind::half_normal_sd, 0.5};
    return problem;
}

/// The row's link, and the variance that its factors add.
inline std::pair<double, double> link_and_spread(const Problem& problem, const Draw& draw, std::size_t row) {
    double link = problem.data.family->additive ? 0 : problem.scaling.centre + problem.data.log_exposure[row];
    double spread = draw.hyper.stated() * problem.stated[row] +
                    (problem.data.family == families::binomial() ? draw.hyper.noise() : 0);
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        const double weight = draw.surfaces[problem.site_of_row[row] * problem.surfaces() + j];
        link += weight * problem.mean(j, row);
        spread += weight * weight * problem.variance(j, row);
    }
    return {link, spread};
}

}  // namespace bsps::test
