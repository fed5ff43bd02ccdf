#include "core/assessment/curves.h"
#include "core/base/random.h"
#include "tests/support/support.h"

namespace bsps::test {

namespace {

constexpr double noise_sd = 0.4;

struct Simulated {
    std::string csv = "id,x,y,response,split,a_mean,a_var,b_mean,b_var";
    std::vector<double> links;
};

/// Smooth weights on two candidates whose stated variances are true. Half the rows are held out, at places of their
/// own.
Simulated simulate(Family family) {
    Random random(5);
    Simulated result;
    for (std::size_t row = 0; row < 3000; ++row) {
        const double x = random.uniform();
        const double y = random.uniform();
        double link = 0.5 * std::sin(5 * y) + (family == families::count() ? 3 : 0);
        std::string forecasts;
        for (const double weight : {x, 1 - x}) {
            const double centre = random.normal();
            const double variance = 0.1 * std::exp(random.normal());
            // A yes or no cannot reveal noise in its own probability, so that interval is for the probability without
            // it.
            link += weight * (centre + (family->classes ? 0 : std::sqrt(variance)) * random.normal());
            forecasts += fmt::format(",{},{}", centre, variance);
        }
        double response = link + noise_sd * random.normal();
        if (family == families::binary()) response = random.uniform() < logistic(link) ? 1 : 0;
        if (family == families::count()) response = random.poisson(std::exp(link) * random.gamma(8) / 8);
        result.csv +=
            fmt::format("\n{},{},{},{},{}{}", row, x, y, response, row % 2 == 0 ? "test" : "train", forecasts);
        result.links.push_back(link);
    }
    return result;
}

class Coverage : public testing::TestWithParam<std::tuple<Family, Method>> {};

TEST_P(Coverage, IntervalsHoldTheirShareOfHeldOutValues) {
    const auto [family, method] = GetParam();
    const Simulated truth = simulate(family);
    Settings settings = halves_settings(method);
    settings.family = family;
    for (const double level : {0.6, 0.95}) {
        settings.level = level;
        const auto run = fit(table_of(truth.csv), settings);
        // Whole numbers make an interval hold more than its level with its bounds, and less without.
        std::vector<double> with_bounds;
        std::vector<double> without;
        for (const std::size_t row : run->data->rows_with(Role::test)) {
            const double value = family->classes ? logistic(truth.links[row]) : run->data->observed[row];
            with_bounds.push_back(value >= run->results.lower[row] && value <= run->results.upper[row] ? 1 : 0);
            without.push_back(value > run->results.lower[row] && value < run->results.upper[row] ? 1 : 0);
        }
        const double slack = 3 * std::sqrt(level * (1 - level) / without.size());
        EXPECT_GT(mean(with_bounds), level - slack);
        // A probability's interval is mostly that of the surfaces. All rows share their errors, so in one data set it
        // may well hold more than its level. The ranks in the joint-distribution test show that it is not too wide.
        EXPECT_TRUE(family->classes || mean(without) < level + slack) << mean(without);
    }
}

INSTANTIATE_TEST_SUITE_P(Families, Coverage,
                         testing::Combine(testing::Values(families::gaussian(), families::binary(), families::count()),
                                          testing::Values(Method::mcmc, Method::vb)));

TEST(QuickFit, LearnsTheNoiseAndHasNearlyTheSdsOfAFullRun) {
    const auto table = table_of(simulate(families::gaussian()).csv);
    Settings settings = halves_settings();
    settings.engine = {.method = Method::vb, .noise = Noise::normal};
    const auto quick = fit(table, settings);
    double noise = 0;
    for (const Prediction& prediction : quick->results.predictions) noise += prediction.noise_variance / table->rows();
    // Each candidate adds its mean variance of 0.1 √e, times the mean square of its weight, which is a third.
    EXPECT_NEAR(std::sqrt(noise), std::sqrt(square(noise_sd) + 0.2 * std::exp(0.5) / 3), 0.04);
    settings.engine.method = Method::mcmc;
    const auto full = fit(table, settings);
    for (std::size_t j = 0; j < 3; ++j) {
        EXPECT_THAT(mean(doubles(quick->results.sd[j])) / mean(doubles(full->results.sd[j])),
                    testing::DoubleNear(1, 0.15))
            << "surface " << j;
    }
}

}  // namespace

}  // namespace bsps::test
