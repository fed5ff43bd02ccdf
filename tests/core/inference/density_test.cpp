#include <hwy/targets.h>

#include <boost/math/special_functions/gamma.hpp>

#include "core/inference/resolution.h"
#include "core/inference/vb/approximation.h"
#include "core/inference/vb/mean_field.h"
#include "core/model/polya_gamma.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

double log_prior_of_surfaces(const Problem& problem, const Draw& draw) {
    const SiteGraph& graph = problem.process.graph;
    double total = 0;
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        Conditionals process;
        problem.process.interpolate(j, draw.hyper.range(j), process);
        const auto deviation = [&](std::size_t site) {
            return draw.surfaces[site * problem.surfaces() + j] - draw.hyper.level(j);
        };
        for (std::size_t i = 0; i < (j == 0 ? problem.sites() : problem.coarse.count); ++i) {
            double innovation = deviation(i);
            for (std::size_t e = graph.first_edge[i]; e < graph.first_edge[i + 1]; ++e)
                innovation -= process.weight[e] * deviation(graph.neighbour[e]);
            total -= square(innovation) / (2 * draw.hyper.variance(j) * process.variance[i]);
        }
    }
    return total;
}

/// Of what a site or a term adds to the surfaces. The gain is what it adds to the weights in all, and its shares are
/// the rest.
double log_prior_of_effect(const Problem& problem, const float* surfaces,
                           std::array<double, site_effect_count> variances) {
    const std::size_t candidates = problem.surfaces() - 1;
    std::vector<double> added(surfaces + 1, surfaces + 1 + candidates);
    const double gain = mean(added) * candidates;
    for (std::size_t j = 0; j < candidates; ++j) added[j] -= gain * problem.model.gain_weights[j];
    const double shift = surfaces[0] + problem.data.family->link_of_nothing * gain;
    const double of_shares = candidates > 1 ? variance(added) * (candidates - 1) / variances[site_shares] : 0;
    return -(square(shift) / variances[site_shift] + square(gain) / variances[site_gain] + of_shares) / 2;
}

double log_prior_of_effects(const Problem& problem, const Draw& draw) {
    const Hyper& hyper = draw.hyper;
    double total = 0;
    for (const std::size_t site : problem.model.repeated_sites) {
        const std::size_t at = problem.first_effect() + problem.model.effect_of(site).value() * problem.surfaces();
        total += log_prior_of_effect(problem, &draw.surfaces[at],
                                     {hyper.site_variance(site_shift), hyper.site_variance(site_gain),
                                      hyper.site_variance(site_shares) * problem.share_damping(site)});
    }
    const WeightTerms& terms = problem.model.terms;
    for (std::size_t c = 0; c < terms.covariates.size(); ++c) {
        for (std::size_t k = terms.first(c); k < terms.first(c + 1); ++k)
            total += log_prior_of_effect(problem, &draw.surfaces[problem.first_term() + k * problem.surfaces()],
                                         {hyper.term_variance(c, site_shift), hyper.term_variance(c, site_gain),
                                          hyper.term_variance(c, site_shares)});
    }
    return total;
}

/// An amount is the sum of a Poisson number of exponential parts.
double log_likelihood_of_amount(double value, double side, double expected, double dispersion) {
    const double count = 2 * std::sqrt(expected) / dispersion;
    const double size = expected / count;
    if (value == 0 && side == 0) return -count;
    double sum = side < 0 ? std::exp(-count) : 0;
    for (int parts = 1; parts < 400; ++parts) {
        const double chance = std::exp(parts * std::log(count) - count - log_gamma(parts + 1));
        if (side == 0) sum += chance * boost::math::gamma_p_derivative(parts, value / size) / size;
        if (side < 0) sum += chance * boost::math::gamma_p(parts, value / size);
        if (side > 0) sum += chance * boost::math::gamma_q(parts, value / size);
    }
    return std::log(sum);
}

double log_likelihood(const Problem& problem, const Latent& latent, std::size_t row) {
    const Family family = problem.data.family;
    const Hyper& hyper = latent.draw.hyper;
    const Censored beyond = problem.data.censored.empty() ? Censored() : problem.data.censored[row];
    const double y = problem.data.response[row];
    const double dispersion = row_dispersion(problem, hyper, row);
    const double spread = problem.link_variance(latent.draw, row);
    double link = whole_link(problem, latent.draw, row);
    if (family == families::gaussian()) {
        const double variance = spread + dispersion;
        if (beyond.side != 0) return censored_measurement(beyond, link, variance, hyper.tail()).value;
        const double misfit = square(y - link) / variance;
        const double tail = hyper.tail();
        return -(std::log(variance) + (tail > 0 ? (tail + 1) * std::log1p(misfit / (tail - 2)) : misfit)) / 2;
    }
    if (problem.has_row_effects())
        link += std::sqrt(spread + (family == families::binomial() ? dispersion : 0)) * latent.row_effects[row];
    if (family == families::amount()) return log_likelihood_of_amount(1 + y, beyond.side, amount_at(link), dispersion);
    link = bent_link(problem, link);
    if (family == families::count()) return y * link - (y + 1 / dispersion) * std::log(1 / dispersion + std::exp(link));
    return y * link - softplus(link);
}

/// The log density of the unknowns and the data, written plainly from the model, less what only the hyperparameters
/// affect.
double plain_log_density(const Problem& problem, const Latent& latent) {
    double total = log_prior_of_surfaces(problem, latent.draw) + log_prior_of_effects(problem, latent.draw);
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        total += problem.data.weight_of(row) * log_likelihood(problem, latent, row);
        if (problem.has_row_effects()) total -= square(latent.row_effects[row]) / 2;
    }
    return total;
}

enum class Variant : std::uint8_t {
    latent_factors,
    plain,
    stations,
    censored,
    coarse,
    followed,
    coarse_followed,
    matern32,
    matern52
};

Problem problem_with(Family family, Noise noise, std::size_t candidates, Variant variant) {
    const bool is_coarse = variant == Variant::coarse || variant == Variant::coarse_followed;
    // The terms are added in blocks of 256 rows.
    const std::size_t rows = variant == Variant::coarse_followed ? 300 : (is_coarse ? 130 : 90);
    Observations data = random_observations(rows, candidates, family);
    for (std::size_t row = 0; row < data.places.size(); ++row) {
        if (is_coarse && row % 10 == 1) data.places[row] = data.places[row - 1];
        if (variant == Variant::stations) data.places[row] = data.places[row % 20];
        if (variant == Variant::censored)
            data.censored.push_back({data.response[row] == 0 ? 0 : row % 3 - 1.0, data.response[row]});
    }
    if (variant == Variant::followed || variant == Variant::coarse_followed) add_weight_covariates(data);
    EngineOptions options{.noise = noise};
    if (variant >= Variant::matern32)
        options.kernel = variant == Variant::matern32 ? Kernel::matern32 : Kernel::matern52;
    Problem problem = make_problem(data, options);
    if (is_coarse) {
        set_coarse_sites(problem, 0);
        EXPECT_LT(problem.coarse.count, problem.sites());
    }
    problem.model.latent_factors = variant == Variant::latent_factors;
    return problem;
}

class DensityTest : public testing::TestWithParam<std::tuple<std::pair<Family, Noise>, std::size_t, Variant>> {
protected:
    Position random_position() {
        Position position{{}, positions_of(problem.model.priors, starting_hyper(problem))};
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
    // Links are floats, whose rounding a difference divides by its step.
    const double rounding = 1e-5 * std::abs(density.evaluate(position, gradient));
    const auto slope = [&](const std::function<void(Position&, double)>& move, double step) {
        std::array<Position, 2> ends{position, position};
        move(ends[0], step);
        move(ends[1], -step);
        return (density.evaluate(ends[0], ignored) - density.evaluate(ends[1], ignored)) / (2 * step);
    };
    for (std::size_t k = 0; k < position.hyper.size(); ++k) {
        EXPECT_NEAR(slope([&](Position& p, double step) { p.hyper[k] += step; }, 2e-3), gradient.hyper[k],
                    0.05 + rounding + 0.01 * std::abs(gradient.hyper[k]))
            << "hyperparameter " << k;
    }
    std::vector<std::size_t> entries = spread_indices(position.field.size(), 61);
    const TermEffects& terms = approximation.whitening().terms();
    for (const std::size_t k : indices(terms.size())) entries.push_back(terms.offset() + k);
    for (const std::size_t i : entries) {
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

const std::pair normal_noise{families::gaussian(), Noise::normal};
const std::pair student_noise{families::gaussian(), Noise::student};
const std::pair binary_family{families::binary(), Noise::automatic};
const std::pair count_family{families::count(), Noise::automatic};
const std::pair amount_family{families::amount(), Noise::automatic};

INSTANTIATE_TEST_SUITE_P(Families, DensityTest,
                         testing::Combine(testing::Values(normal_noise, student_noise, binary_family, count_family),
                                          testing::Values(1, 6),
                                          testing::Values(Variant::latent_factors, Variant::plain, Variant::stations)));
INSTANTIATE_TEST_SUITE_P(MoreFamilies, DensityTest,
                         testing::Combine(testing::Values(amount_family,
                                                          std::pair{families::binomial(), Noise::automatic},
                                                          std::pair{families::presence(), Noise::automatic}),
                                          testing::Values(2), testing::Values(Variant::plain, Variant::stations)));
INSTANTIATE_TEST_SUITE_P(Kernels, DensityTest,
                         testing::Combine(testing::Values(normal_noise), testing::Values(2),
                                          testing::Values(Variant::matern32, Variant::matern52)));
INSTANTIATE_TEST_SUITE_P(Censored, DensityTest,
                         testing::Combine(testing::Values(normal_noise, student_noise, amount_family),
                                          testing::Values(3), testing::Values(Variant::censored)));
INSTANTIATE_TEST_SUITE_P(CoarseSites, DensityTest,
                         testing::Combine(testing::Values(student_noise, binary_family, count_family, amount_family),
                                          testing::Values(2, 6, 20), testing::Values(Variant::coarse)));
INSTANTIATE_TEST_SUITE_P(WeightsByCovariates, DensityTest,
                         testing::Combine(testing::Values(student_noise, binary_family, count_family, amount_family,
                                                          std::pair{families::binomial(), Noise::automatic},
                                                          std::pair{families::presence(), Noise::automatic}),
                                          testing::Values(1, 3),
                                          testing::Values(Variant::followed, Variant::coarse_followed)));
INSTANTIATE_TEST_SUITE_P(ManyCandidates, DensityTest,
                         testing::Combine(testing::Values(student_noise), testing::Values(3, 12, 20, 31),
                                          testing::Values(Variant::latent_factors)));

TEST(WeightTerms, OfASmoothCovariateAreShearedAgainstTheSurfaces) {
    const Problem problem = problem_with(families::gaussian(), Noise::student, 3, Variant::coarse_followed);
    EXPECT_TRUE(Approximation(problem, 1, {}).whitening().terms().is_sheared());
}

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
