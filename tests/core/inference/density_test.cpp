#include <hwy/targets.h>

#include "core/inference/resolution.h"
#include "core/inference/vb/approximation.h"
#include "core/inference/vb/mean_field.h"
#include "core/model/polya_gamma.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

/// The log density of the surfaces and the data, written plainly from the model, less what the surfaces do not affect.
double plain_log_density(const Problem& problem, const Latent& latent) {
    const Hyper& hyper = latent.draw.hyper;
    const SiteGraph& graph = problem.process.graph;
    double total = 0;
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        Conditionals process;
        problem.process.interpolate(j, hyper.range(j), process);
        const auto deviation = [&](std::size_t site) {
            return latent.draw.surfaces[site * problem.surfaces() + j] - hyper.level(j);
        };
        for (std::size_t i = 0; i < (j == 0 ? problem.sites() : problem.coarse.count); ++i) {
            double innovation = deviation(i);
            for (std::size_t e = graph.first_edge[i]; e < graph.first_edge[i + 1]; ++e)
                innovation -= process.weight[e] * deviation(graph.neighbour[e]);
            total -= square(innovation) / (2 * hyper.variance(j) * process.variance[i]);
        }
    }
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        auto [link, spread] = link_and_spread(problem, latent.draw, row);
        spread += problem.unresolved_variance(hyper, row);
        const double y = problem.data.response[row];
        if (problem.data.family->additive) {
            const double variance = spread + hyper.noise() + hyper.local_noise() * problem.excess(row);
            if (const Censored beyond = problem.data.censored.empty() ? Censored() : problem.data.censored[row];
                beyond.side != 0) {
                total += problem.power(row) *
                         std::log(std::erfc(beyond.side * (beyond.limit - link) / std::sqrt(2 * variance)) / 2);
                continue;
            }
            const double misfit = square(y - link) / variance;
            total -= problem.power(row) *
                     (std::log(variance) +
                      (hyper.tail() > 0 ? (hyper.tail() + 1) * std::log1p(misfit / (hyper.tail() - 2)) : misfit)) /
                     2;
            continue;
        }
        const double effect = problem.has_row_effects() ? latent.row_effects[row] : 0;
        link += std::sqrt(spread) * effect;
        const double normaliser = problem.data.family != families::count()
                                      ? softplus(link)
                                      : (y + 1 / hyper.noise()) * std::log(1 / hyper.noise() + std::exp(link));
        total += problem.power(row) * (y * link - normaliser) - square(effect) / 2;
    }
    return total;
}

enum class Variances : std::uint8_t { in_full, stated, none, stated_and_censored, coarse, matern32, matern52 };

Problem problem_with(Family family, Noise noise, std::size_t candidates, Variances variances) {
    Observations data = random_observations(variances == Variances::coarse ? 130 : 90, candidates, family);
    for (std::size_t row = 10; variances == Variances::coarse && row < data.places.size(); row += 10)
        data.places[row] = data.places[row - 1];
    for (std::size_t row = 0; variances == Variances::stated_and_censored && row < data.response.size(); ++row)
        data.censored.push_back({row % 3 - 1.0, data.response[row]});
    EngineOptions options{.noise = noise};
    if (variances >= Variances::matern32)
        options.kernel = variances == Variances::matern32 ? Kernel::matern32 : Kernel::matern52;
    Problem problem = make_problem(data, options);
    if (variances == Variances::coarse) {
        set_coarse_sites(problem, 0);
        EXPECT_LT(problem.coarse.count, problem.sites());
    }
    if (variances == Variances::in_full) problem.variance_floors.clear();
    if (variances == Variances::in_full || variances == Variances::none) return problem;
    for (std::size_t row = 0; row < problem.rows(); ++row) problem.row_power[row] = 1.0F / (1 + row % 4);
    return with_stated_variances(std::move(problem));
}

class DensityTest : public testing::TestWithParam<std::tuple<std::pair<Family, Noise>, std::size_t, Variances>> {
protected:
    Position random_position() {
        Position position{{}, positions_of(problem.priors, starting_hyper(problem))};
        density.draw_field(random, position.field);
        Random fixed(5);  // away from the whitening's reference, but the same for every position
        for (double& entry : position.hyper) entry += 0.2 * fixed.normal();
        return position;
    }

    Problem problem = problem_with(std::get<0>(GetParam()).first, std::get<0>(GetParam()).second,
                                   std::get<1>(GetParam()), std::get<2>(GetParam()));
    Approximation approximation{problem, 1, {}};
    Density density{approximation.whitening()};
    Random random{2};
};

TEST_P(DensityTest, GradientMatchesFiniteDifferences) {
    const Position position = random_position();
    Position gradient;
    Position ignored;
    density.evaluate(position, gradient);
    const auto slope = [&](const std::function<void(Position&, double)>& move, double step) {
        std::array<Position, 2> ends{position, position};
        move(ends[0], step);
        move(ends[1], -step);
        return (density.evaluate(ends[0], ignored) - density.evaluate(ends[1], ignored)) / (2 * step);
    };
    for (std::size_t k = 0; k < position.hyper.size(); ++k) {
        EXPECT_NEAR(slope([&](Position& p, double step) { p.hyper[k] += step; }, 2e-3), gradient.hyper[k],
                    0.05 + 0.01 * std::abs(gradient.hyper[k]))
            << "hyperparameter " << k;
    }
    for (const std::size_t i : spread_indices(position.field.size(), 61)) {
        if (position.field[i] == 0) continue;
        EXPECT_NEAR(slope([&](Position& p, double step) { p.field[i] += step; }, 0.02), gradient.field[i],
                    0.02 + 0.01 * std::abs(gradient.field[i]))
            << "entry " << i;
    }
}

TEST_P(DensityTest, EveryInstructionSetMatchesPlainCode) {
    const std::array positions{random_position(), random_position()};
    std::vector<double> first_gradient;
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        Position gradient;
        std::array<double, 2> gaps{};
        for (std::size_t k = 0; k < 2; ++k) {
            gaps.at(k) = density.evaluate(positions.at(k), gradient);
            gaps.at(k) -= plain_log_density(problem, density.latent());
        }
        EXPECT_NEAR(gaps[0], gaps[1], 0.01) << hwy::TargetName(target);
        std::vector<double> all(gradient.field.begin(), gradient.field.end());
        all.insert(all.end(), gradient.hyper.begin(), gradient.hyper.end());
        if (first_gradient.empty()) first_gradient = all;
        EXPECT_LT(largest_gap(all, first_gradient), 0.01) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST_P(DensityTest, WhiteningCanBeInverted) {
    const Position position = random_position();
    Position gradient;
    density.evaluate(position, gradient);
    const Position back = approximation.whitening().position_of(density.latent());
    EXPECT_LT(largest_gap({back.field.begin(), back.field.end()}, {position.field.begin(), position.field.end()}),
              1e-3);
}

INSTANTIATE_TEST_SUITE_P(Families, DensityTest,
                         testing::Combine(testing::Values(std::pair{families::gaussian(), Noise::normal},
                                                          std::pair{families::gaussian(), Noise::student},
                                                          std::pair{families::binary(), Noise::normal},
                                                          std::pair{families::count(), Noise::normal}),
                                          testing::Values(1, 6),
                                          testing::Values(Variances::in_full, Variances::stated, Variances::none)));
INSTANTIATE_TEST_SUITE_P(MoreFamilies, DensityTest,
                         testing::Combine(testing::Values(std::pair{families::amount(), Noise::normal},
                                                          std::pair{families::binomial(), Noise::normal},
                                                          std::pair{families::presence(), Noise::normal}),
                                          testing::Values(2), testing::Values(Variances::stated, Variances::none)));
INSTANTIATE_TEST_SUITE_P(Kernels, DensityTest,
                         testing::Combine(testing::Values(std::pair{families::gaussian(), Noise::normal}),
                                          testing::Values(2),
                                          testing::Values(Variances::matern32, Variances::matern52)));
INSTANTIATE_TEST_SUITE_P(Censored, DensityTest,
                         testing::Combine(testing::Values(std::pair{families::gaussian(), Noise::normal},
                                                          std::pair{families::gaussian(), Noise::student}),
                                          testing::Values(3), testing::Values(Variances::stated_and_censored)));
INSTANTIATE_TEST_SUITE_P(CoarseSites, DensityTest,
                         testing::Combine(testing::Values(std::pair{families::gaussian(), Noise::student},
                                                          std::pair{families::binary(), Noise::normal},
                                                          std::pair{families::count(), Noise::normal}),
                                          testing::Values(2, 6, 20), testing::Values(Variances::coarse)));
INSTANTIATE_TEST_SUITE_P(ManyCandidates, DensityTest,
                         testing::Combine(testing::Values(std::pair{families::gaussian(), Noise::student}),
                                          testing::Values(3, 12, 20, 31), testing::Values(Variances::in_full)));

TEST(MeanField, TheBoundNeverFalls) {
    for (const auto& [rows, neighbours] :
         {std::pair<std::size_t, std::size_t>{60, all_neighbours}, {60, 10}, {full_covariance_sites + 50, 10}}) {
        const EngineOptions options{.method = Method::vb, .priors = PriorSet::paper, .neighbours = neighbours};
        const std::vector<double> bounds =
            fit_mean_field(make_problem(random_observations(rows, 2, families::gaussian()), options), options, {})
                .bounds;
        ASSERT_GT(bounds.size(), 5);
        for (std::size_t i = 1; i < bounds.size(); ++i)
            EXPECT_GE(bounds[i], bounds[i - 1] - 1e-8) << rows << " rows, iteration " << i;
    }
}

TEST(PolyaGamma, HasTheExactMeanAndVariance) {
    Random random(1);
    for (const double tilt : {1e-3, 1.0, -3.5, 12.0, 90.0}) {
        std::vector<double> draws(100'000);
        for (double& draw : draws) draw = draw_polya_gamma(tilt, random);
        const double exact_variance = (std::sinh(tilt) - tilt) / (4 * std::pow(tilt, 3) * square(std::cosh(tilt / 2)));
        EXPECT_NEAR(mean(draws), std::tanh(tilt / 2) / (2 * tilt), 4 * std::sqrt(exact_variance / draws.size()))
            << tilt;
        EXPECT_NEAR(variance(draws), exact_variance, 0.04 * exact_variance) << tilt;
    }
}

}  // namespace
}  // namespace bsps::test
