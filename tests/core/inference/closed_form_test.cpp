#include <Eigen/Dense>

#include "core/inference/vb/structured.h"
#include "core/model/kernel.h"
#include "core/prediction/leave_out.h"
#include "core/prediction/overlap.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

constexpr double surface_variance = 0.4;
constexpr double noise_variance = 0.3;

Problem with_fixed_hyperparameters(const Observations& data, const EngineOptions& options,
                                   double variance = surface_variance) {
    Problem problem = make_problem(data, options);
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        problem.model.priors.variance(j) = {Prior::Kind::fixed, variance};
        problem.model.priors.range(j) = {Prior::Kind::fixed, problem.process.grid.knots[5]};
    }
    problem.model.priors.noise() = {Prior::Kind::fixed, noise_variance};
    for (std::size_t k = 0; k < site_effect_count; ++k) problem.model.priors.site_variance(k) = {};
    problem.model.repeated_sites.clear();
    return problem;
}

/// Textbook Gaussian conditioning of sum_j factors[j] * surface j at one place, with candidates that have no variance.
std::pair<double, double> exact(const Observations& data, double range, const Point& place,
                                const std::array<double, 3>& factors) {
    const std::size_t rows = data.response.size();
    const auto design = [&](std::size_t row) {
        return Eigen::Vector3d(1, data.candidates[0].mean[row], data.candidates[1].mean[row]);
    };
    const auto kernel = [&](const Point& a, const Point& b) {
        return surface_variance * std::exp(-distance(a, b) / range);
    };
    const Eigen::Vector3d level(0, 0.5, 0.5);
    const Eigen::Vector3d target(factors.data());
    Eigen::MatrixXd covariance = noise_variance * Eigen::MatrixXd::Identity(rows, rows);
    Eigen::VectorXd cross(rows);
    Eigen::VectorXd residual(rows);
    for (std::size_t a = 0; a < rows; ++a) {
        for (std::size_t b = 0; b < rows; ++b)
            covariance(a, b) += kernel(data.places[a], data.places[b]) * design(a).dot(design(b));
        cross[a] = kernel(data.places[a], place) * design(a).dot(target);
        residual[a] = data.response[a] - design(a).dot(level);
    }
    const Eigen::VectorXd solved = covariance.llt().solve(cross);
    return {target.dot(level) + solved.dot(residual), surface_variance * target.squaredNorm() - solved.dot(cross)};
}

TEST(SmoothIntercept, MatchesGaussianConditioning) {
    const Observations data = random_observations(16, 1, families::gaussian(), 0);
    for (const auto& [kind, neighbours] : {std::pair{Kernel::matern32, all_neighbours}, {Kernel::matern52, 15}}) {
        EngineOptions options{.noise = Noise::normal, .neighbours = neighbours, .draws = 6000, .kernel = kind};
        Problem problem = with_fixed_hyperparameters(data, options);
        problem.model.priors.level(0) = problem.model.priors.level(1) = {Prior::Kind::fixed, 0};
        problem.model.priors.variance(1) = {Prior::Kind::fixed, 1e-8};
        const double range = problem.model.priors.range(0).a;
        const auto [centre, scale] = problem.model.scaling;
        const Kriger kriger(std::make_shared<Posterior>(infer(problem, options)));
        Eigen::VectorXd y = Eigen::Map<const Eigen::VectorXd>(data.response.data(), 16).array() - centre;
        const Eigen::MatrixXd covariance = surface_variance * dense_correlation(data.places, range, kind) +
                                           noise_variance * Eigen::MatrixXd::Identity(16, 16);
        LocalPosterior local(kriger);
        for (const Point& place : {data.places[5], Point{0.4, 0.6, 0}, Point{0.1, 0.9, 0}}) {
            local.move_to(place);
            const Eigen::VectorXd cross = surface_variance * correlations(place, data.places, range, kind);
            const Eigen::VectorXd solved = covariance.llt().solve(cross);
            EXPECT_NEAR(local.mean(0), solved.dot(y), 0.02);
            EXPECT_NEAR(local.sd(0), scale * std::sqrt(surface_variance - solved.dot(cross)), 0.025);
        }
    }
}

// With constant surfaces, a station's shift has the textbook mean n ω / (n ω + σ²) times that of its rows' residuals.
TEST(SiteEffects, AreShrunkAsInTheOneWayModelAndAreNoiseAtANewPlace) {
    constexpr std::size_t stations = 8;
    constexpr double shift_variance = 0.2;
    Observations data = random_observations(5 * stations, 1, families::gaussian(), 0);
    for (std::size_t row = 0; row < data.places.size(); ++row) data.places[row] = data.places[row % stations];
    const EngineOptions options{.noise = Noise::normal, .draws = 4000};
    Problem problem = make_problem(data, options);
    Priors& priors = problem.model.priors;
    hold_weights_constant(priors);
    priors.level(0) = priors.level(1) = {};
    priors.variance(0) = priors.site_variance(site_gain) = {Prior::Kind::fixed, 1e-8};
    priors.site_variance(site_shift) = {Prior::Kind::fixed, shift_variance};
    priors.noise() = {Prior::Kind::fixed, noise_variance};
    const auto [centre, scale] = problem.model.scaling;
    const Kriger kriger(std::make_shared<Posterior>(infer(problem, options)));
    const double shrinkage = 5 * shift_variance / (5 * shift_variance + noise_variance);
    LocalPosterior local(kriger);
    for (std::size_t station = 0; station < stations; ++station) {
        double residual = 0;
        for (std::size_t row = station; row < data.places.size(); row += stations)
            residual += (data.response[row] - centre) / 5;
        local.move_to(data.places[station]);
        EXPECT_NEAR(local.mean(0), shrinkage * residual, 0.02);
        EXPECT_NEAR(local.sd(0), scale * std::sqrt(shift_variance * (1 - shrinkage)), 0.02);
        EXPECT_NEAR(local.predict({{0}, {0}}).noise_variance, square(scale) * noise_variance, 1e-5);
    }
    local.move_to({0.5, 0.5, 0});
    EXPECT_NEAR(local.mean(0), 0, 0.01);
    EXPECT_NEAR(local.predict({{0}, {0}}).noise_variance, square(scale) * (noise_variance + shift_variance), 1e-5);
}

class ClosedForm : public testing::TestWithParam<std::tuple<Method, std::size_t>> {};

TEST_P(ClosedForm, SurfacesAndKrigingMatchGaussianConditioning) {
    const auto [method, neighbours] = GetParam();
    const Observations data = random_observations(16, 2, families::gaussian(), 0);
    const EngineOptions options{.method = method, .priors = PriorSet::paper, .neighbours = neighbours, .draws = 8000};
    const Problem problem = with_fixed_hyperparameters(data, options);
    const Kriger kriger(std::make_shared<Posterior>(infer(problem, options)));
    const double range = problem.model.priors.range(0).a;
    LocalPosterior local(kriger);
    for (const Point& place : {data.places[0], data.places[5], Point{0.4, 0.6, 0}, Point{9, 9, 0}}) {
        local.move_to(place);
        for (std::size_t j = 0; j < 3; ++j) {
            std::array<double, 3> unit{};
            unit.at(j) = 1;
            const auto [centre, variance] = exact(data, range, place, unit);
            EXPECT_NEAR(local.mean(j), centre, 0.035);
            EXPECT_NEAR(local.sd(j), std::sqrt(variance), 0.035);
        }
        const Prediction prediction = local.predict({{1, -0.5}, {0, 0}});
        const auto [centre, variance] = exact(data, range, place, {1, 1, -0.5});
        EXPECT_NEAR(prediction.location, centre, 0.04);
        EXPECT_NEAR(prediction.normal_variance, variance, 0.2 * variance);  // from 256 kept draws
        EXPECT_NEAR(prediction.noise_variance, noise_variance, 1e-9);
    }
    // Far from the data both weights have the same prior, so either leads half the time.
    EXPECT_NEAR(local.leader().second, 0.5, 0.1);
}

INSTANTIATE_TEST_SUITE_P(Samplers, ClosedForm,
                         testing::Combine(testing::Values(Method::gibbs, Method::mcmc),
                                          testing::Values(all_neighbours, 14)));

// With known hyperparameters and no factors the posterior is Gaussian, so the quick fit can be held to it. Most sites
// here leave most others out of their neighbours.
TEST(QuickFit, FindsTheExactMeansAndNearlyTheExactSds) {
    const Observations data = random_observations(150, 2, families::gaussian(), 0);
    const EngineOptions options{.method = Method::vb, .priors = PriorSet::paper, .neighbours = 20};
    const Problem problem = with_fixed_hyperparameters(data, options);
    const Kriger kriger(std::make_shared<Posterior>(
        reorder_surfaces(fit_structured(problem, options, Purpose::inference, {}), problem.surface_of_input)));
    LocalPosterior local(kriger);
    std::vector<double> ratios;
    for (const std::size_t row : spread_indices(150, 20)) {
        local.move_to(data.places[row]);
        for (std::size_t j = 0; j < 3; ++j) {
            std::array<double, 3> unit{};
            unit.at(j) = 1;
            const auto [centre, variance] = exact(data, problem.model.priors.range(0).a, data.places[row], unit);
            EXPECT_NEAR(local.mean(j), centre, 0.15 * std::sqrt(variance));
            ratios.push_back(local.sd(j) / std::sqrt(variance));
        }
    }
    EXPECT_NEAR(mean(ratios), 1, 0.1);
    EXPECT_GT(std::ranges::min(ratios), 0.75);
    EXPECT_LT(std::ranges::max(ratios), 1.25);
}

TEST(LeavingOut, UndoesTheConditioningOnOneRow) {
    const Observations data = random_observations(16, 2, families::gaussian(), 0);
    const std::array factors{1.0, data.candidates[0].mean[0], data.candidates[1].mean[0]};
    Observations others = data;
    others.places.erase(others.places.begin());
    others.response.erase(others.response.begin());
    for (Forecasts& candidate : others.candidates) candidate.mean.erase(candidate.mean.begin());
    const auto [fitted, variance] = exact(data, 0.3, data.places[0], factors);
    const Prediction left =
        leave_out({fitted, variance, noise_variance}, 0, {data.response[0]}, {.family = data.family}, 0);
    const auto [centre, spread] = exact(others, 0.3, data.places[0], factors);
    EXPECT_NEAR(left.location, centre, 1e-9);
    EXPECT_NEAR(left.normal_variance, spread, 1e-9);
}

TEST(Nngp, WithAllEarlierNeighboursItEqualsTheDenseProcess) {
    const Observations data = random_observations(30, 1, families::gaussian());
    const Problem sparse = make_problem(data, EngineOptions{.neighbours = 27});
    const Problem dense = make_problem(data, EngineOptions{.neighbours = all_neighbours});
    ASSERT_EQ(sparse.sites(), 28);
    for (std::size_t knot = 0; knot < dense.process.grid.knots.size(); ++knot) {
        EXPECT_LT(largest_gap(doubles(sparse.process.table(1, knot).variance),
                              doubles(dense.process.table(1, knot).variance)),
                  1e-6);
        for (std::size_t site = 0; site < sparse.sites(); ++site) {
            const std::size_t first = sparse.process.graph.first_edge[site];
            for (std::size_t k = 0; k < site; ++k) {
                EXPECT_NEAR(sparse.process.table(1, knot).weight[first + k],
                            dense.process.table(1, knot).weight[first + sparse.process.graph.neighbour[first + k]],
                            1e-6);
            }
        }
    }
}

/// At a row with the response 1, where both weights are known to be one half.
double overlap_at(Family family, const RowForecasts& forecasts) {
    const Observations data = random_observations(16, 2, family, 1);
    const EngineOptions options{.priors = PriorSet::paper, .draws = 200};
    const Kriger kriger(std::make_shared<Posterior>(infer(with_fixed_hyperparameters(data, options, 1e-8), options)));
    LocalPosterior local(kriger);
    local.move_to(data.places[3]);
    return factor_correlation(kriger, local, {1, 0, forecasts}, 0, 1);
}

TEST(Overlap, MatchesTheGaussianConditionalWhenTheWeightsAreKnown) {
    const std::vector means{0.3, -0.2};
    // With weights of one half: variances 1 and 2 give a total of 1.05, and the response takes b / 2 from each.
    const double total = 0.25 + 0.5 + noise_variance;
    const double expected = -0.5 / total / std::sqrt((1 - 0.25 / total) * (2 - 1 / total));
    EXPECT_NEAR(overlap_at(families::gaussian(), {means, {1, 2}}), expected, 1e-3);
    EXPECT_TRUE(std::isnan(overlap_at(families::gaussian(), {means, {1, 0}})));
}

TEST(Overlap, MatchesSimulationForABinaryResponse) {
    Random random(3);
    std::array<std::vector<double>, 2> kept;
    while (kept[0].size() < 100'000) {
        const double first = -1 + 3 * random.normal();
        const double second = 4 * random.normal();
        if (random.uniform() > logistic((first + second) / 2)) continue;
        kept[0].push_back(first);
        kept[1].push_back(second);
    }
    EXPECT_NEAR(overlap_at(families::binary(), {{-1, 0}, {9, 16}}), correlation(kept[0], kept[1]), 0.012);
}

}  // namespace
}  // namespace bsps::test
