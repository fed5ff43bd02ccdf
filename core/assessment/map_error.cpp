#include "core/assessment/map_error.h"

#include <array>

#include "core/model/link_ceiling.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr double least_tested_share = 0.5;
/// The prior that the predicted variances are right counts as this many tested rows.
constexpr double rows_in_prior = 20;

/// Of a new observation. For two classes, that is the Brier score to expect.
double response_variance(Family family, double predicted, double sd) {
    return family->classes ? predicted * (1 - predicted) : square(sd);
}

/// Above this, the tail of some logged responses is thin. It lies three of the tail's scales beyond the largest, where
/// the largest of twenty times as many would. The scale is Hill's (1975): the mean excess of the top values over the
/// next one.
double reach_of_tail(std::vector<double> responses) {
    std::ranges::sort(responses, std::greater());
    for (double& value : responses) value = std::log(value);
    const auto top = static_cast<std::size_t>(std::sqrt(responses.size() - 1));
    const double scale = mean(std::span(responses).first(top)) - responses[top];
    return responses.front() + 3 * scale;
}

/// The squared error to expect at one row. That of a logged response comes mostly from its far tail. The prediction's
/// own sd bends that tail early, and a plain lognormal's has no end, so here it is bent where the responses' own thins
/// out.
double expected_error(const ModelSpec& model, const Results& results, std::size_t row, double tail_reach) {
    if (!model.logged) return response_variance(model.family, results.predicted[row], results.predicted_sd[row]);
    const Prediction& link = results.predictions[row];
    const double ceiling = std::max({tail_reach, model.link_ceiling.value_or(tail_reach), link.location});
    const auto [location, variance] = bent_moments(link.location, link.variance(), ceiling);
    const double centre = std::exp(location + variance / 2);
    return square(centre) * std::expm1(variance) + square(centre - results.predicted[row]);
}

}  // namespace

TestReach TestReach::of(const Trial& trial, const Dataset& data) {
    std::vector<Point> training = select(data.places, data.rows_with(Role::train));
    // A dated row is left out with all the others at its place.
    if (trial.without_dates) training = distinct_places(std::move(training));
    const PointIndex index(training);
    const Forecaster& own = trial.synthesis;
    std::vector<double> distances;
    double errors = 0;
    double variances = 0;
    double squared_variances = 0;
    for (const std::size_t i : spread_indices(trial.places.size(), 5000)) {
        std::array<std::uint32_t, 2> found{};
        std::array<double, 2> squared{};
        index.nearest(trial.places[i], found, squared);
        distances.push_back(std::sqrt(trial.held_out ? squared[0] : squared[1]));
        // In the response's units, a few rows would seldom hold the errors that make up a lognormal's variance.
        const Prediction& link = own.predictions[i];
        const double expected = data.log_response
                                    ? link.variance()
                                    : response_variance(trial.family, own.points[i], own.predictive->sd(link));
        errors +=
            square(data.log_response ? link.location - std::log(trial.observed[i]) : own.points[i] - trial.observed[i]);
        variances += expected;
        squared_variances += square(expected);
    }
    // Kish's effective number, since a few rows of large variance can hold most of both sums.
    const double rows = square(variances) / squared_variances;
    const double factor = (rows_in_prior + rows * errors / variances) / (rows_in_prior + rows);
    return {
        .distance = quantile(distances, 0.975),
        .variance_factor = std::isfinite(factor) ? factor : 1,
        .log_tail = data.log_response ? reach_of_tail(select(data.observed, data.rows_with(Role::train))) : infinity};
}

MapError MapError::of(const Dataset& map, const std::vector<std::size_t>& rows, const Results& results,
                      const Kriger& kriger, const TestReach& reach) {
    double variance = 0;
    double tested = 0;
    for (const std::size_t row : rows) {
        variance += expected_error(kriger.posterior().model, results, row, reach.log_tail);
        tested += kriger.distance_to_data(map.places[row]) <= reach.distance ? 1 : 0;
    }
    return {.rmse = std::sqrt(reach.variance_factor * variance / rows.size()),
            .places = rows.size(),
            .tested = tested / rows.size()};
}

bool MapError::is_tested() const {
    return tested >= least_tested_share;
}

Decision MapError::decision() const {
    if (is_tested())
        return {"map_tested", tested, least_tested_share, "tested",
                "Most of the map is no farther from the data than the test reached, so the test speaks for it."};
    return {"map_tested", tested, least_tested_share, "untested",
            "Most of the map is farther from the data than the test reached, so the test cannot vouch for it."};
}

}  // namespace bsps
