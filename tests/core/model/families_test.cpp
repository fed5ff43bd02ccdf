#include <boost/math/distributions/negative_binomial.hpp>

#include "core/assessment/metrics.h"
#include "core/base/aligned.h"
#include "core/model/family.h"
#include "core/model/kernel.h"
#include "core/model/tweedie.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// Compares a predictive distribution with draws from its definition.
void expect_like_draws(const Predictive& predictive, const Prediction& p, std::vector<double> draws) {
    std::ranges::sort(draws);
    const double sd = std::sqrt(variance(draws));
    EXPECT_NEAR(predictive.mean(p), mean(draws), 0.02 * sd);
    EXPECT_NEAR(predictive.sd(p), sd, 0.03 * sd);
    const auto share = [&](auto end) { return static_cast<double>(end - draws.begin()) / draws.size(); };
    for (const double level : {0.03, 0.4, 0.8, 0.97}) {
        const double value = draws[static_cast<std::size_t>(level * draws.size())];
        EXPECT_NEAR(predictive.cdf(p, value), share(std::ranges::upper_bound(draws, value)), 0.008) << level;
        EXPECT_NEAR(predictive.below(p, value), share(std::ranges::lower_bound(draws, value)), 0.008) << level;
        const double stated = predictive.quantile(p, level);
        EXPECT_GT(share(std::ranges::upper_bound(draws, stated)), level - 0.008);
        EXPECT_LT(share(std::ranges::lower_bound(draws, stated)), level + 0.008);
        // E|X - y| - E|X - X'| / 2
        double score = 0;
        for (std::size_t i = 0; i < draws.size(); ++i)
            score += (std::abs(draws[i] - value) - draws[i] * ((2.0 * i + 1) / draws.size() - 1)) / draws.size();
        EXPECT_NEAR(predictive.crps(p, value), score, 0.02 * sd) << level;
    }
}

TEST(Amounts, AreAPoissonNumberOfExponentialParts) {
    const auto predictive = families::amount()->predictive(identity_link(), 0);
    Random random(1);
    for (const double count : {0.3, 4.0, 80.0}) {
        SCOPED_TRACE(count);
        std::vector<double> draws(60'000);
        for (double& draw : draws) {
            const double parts = random.poisson(count);
            draw = parts > 0 ? 2 * random.gamma(parts) : 0;
        }
        expect_like_draws(*predictive, {2 * count, 3 * count, 5 * count}, draws);
    }
    const Prediction negative = families::amount()->observed({-3, 1, 0, 0, 1}, {1, 1});
    EXPECT_GT(predictive->mean(negative), 0);
    EXPECT_EQ(predictive->interval(negative, 0.95).first, 0);
    EXPECT_TRUE(std::isnan(predictive->mean({})) && std::isnan(predictive->quantile({}, 0.5)));
}

/// One row's term at this link and dispersion, in scaled units.
RowTerm term_of(const Observations& data, double link, double dispersion) {
    Floats links(widest_vector, link);
    Floats dispersions(widest_vector, dispersion);
    LikelihoodSums sums;
    data.family->likelihood(data)({0, 1, links.data(), dispersions.data()}, 0, sums);
    return {sums.log_density, links[0], dispersions[0]};
}

TEST(Counts, HaveTheNegativeBinomialsLikelihoodFromNearPoissonToWild) {
    for (const double count : {0, 3, 40, 20'000}) {
        for (const float dispersion : {1e-5F, 0.25F, 8.0F}) {
            const auto exact = [&](double link, double alpha) {
                const double size = 1 / alpha;
                return std::log(pdf(boost::math::negative_binomial(size, size / (size + std::exp(link))), count));
            };
            const float link = std::log(count + 0.5);
            const RowTerm term = term_of({.family = families::count(), .response = {count}}, link, dispersion);
            EXPECT_NEAR(term.value - log_gamma(count + 1), exact(link, dispersion), 1e-4) << count << " " << dispersion;
            const double by_log =
                (exact(link, 1.01 * dispersion) - exact(link, dispersion / 1.01)) / 2 / std::log(1.01);
            EXPECT_NEAR(term.by_dispersion * dispersion, by_log, 1e-3) << count << " " << dispersion;
        }
    }
}

TEST(Amounts, AMeanFarOnTheWrongSideOfALimitIsStillPulledBack) {
    // By Chernoff's bound the log probability tends to -(sqrt(count) - sqrt(parts))^2, here -2 (sqrt(mean) - 1)^2 /
    // (dispersion sqrt(mean)), and so falls without end.
    for (const auto& [side, mean, dispersion] : {std::tuple(-1.0, 4.0, 1e-4), {1.0, 0.25, 1e-4}, {1.0, 1e-6, 0.1}}) {
        const Censored row{side, 1};
        const RowTerm term = tweedie_term(row, mean, dispersion);
        const double bound = -2 * square(std::sqrt(mean) - 1) / (dispersion * std::sqrt(mean));
        EXPECT_NEAR(term.value / bound, 1, 0.01);
        const auto change = [&, at = mean, spread = dispersion](double of_mean, double of_dispersion) {
            return (tweedie_term(row, at * (1 + of_mean), spread * (1 + of_dispersion)).value - term.value) / 1e-7;
        };
        EXPECT_NEAR(term.by_link * mean / change(1e-7, 0), 1, 1e-4);
        EXPECT_NEAR(term.by_dispersion * dispersion / change(0, 1e-7), 1, 1e-4);
    }
}

// The density lacks a factor 2 / √y, which no parameter changes.
TEST(Amounts, TheirDensityAndTheChanceOfZeroAddUpToOneAndHaveTheMean) {
    for (const double dispersion : {0.02, 0.5, 6.0}) {
        double mass = std::exp(tweedie_term(0, 2, dispersion).value);
        double first = 0;
        constexpr double step = 1e-3;
        for (int k = 0; k < 20'000; ++k) {
            const double root = (k + 0.5) * step;
            const double part = 4 * std::exp(tweedie_term(root * root, 2, dispersion).value) * step;
            mass += part;
            first += part * root * root;
        }
        EXPECT_NEAR(mass, 1, 1e-4) << dispersion;
        EXPECT_NEAR(first, 2, 1e-3) << dispersion;
    }
}

TEST(Shares, AreBinomialAboutANormalLogit) {
    const auto predictive = families::binomial()->predictive(logit_link(), 0);
    Random random(2);
    for (const int trials : {0, 7, 300}) {
        SCOPED_TRACE(trials);
        std::vector<double> draws(40'000);
        for (double& draw : draws) {
            const double chance = logistic(-1 + 0.8 * random.normal());
            for (int trial = 0; trial < trials; ++trial) draw += random.uniform() < chance ? 1 : 0;
            draw = trials > 0 ? draw / trials : chance;
        }
        expect_like_draws(*predictive, {-1, 0.24, 0.4, static_cast<double>(trials)}, draws);
    }
}

TEST(Presence, BothSidesWeighTheSame) {
    EXPECT_THAT(families::presence()->row_weights(std::array{1.0, 0.0, 0.0, 0.0, 0.0}, {}),
                ElementsAre(1, 0.25, 0.25, 0.25, 0.25));
}

TEST(Boyce, IsTheRankCorrelationOfTheRecordsDensity) {
    const auto index = [](const std::function<double(double)>& density) {
        std::vector<double> points;
        std::vector<double> observed;
        for (int k = 0; k <= 200; ++k) {
            points.resize(points.size() + 1 + std::lround(density(k / 200.0)), k / 200.0);
            observed.push_back(0);
            observed.resize(points.size(), 1);
        }
        return boyce_index(points, observed);
    };
    EXPECT_DOUBLE_EQ(index([](double x) { return 200 * x; }), 1);
    EXPECT_DOUBLE_EQ(index([](double x) { return 200 - 200 * x; }), -1);
    EXPECT_NEAR(index([](double x) { return 800 * x * (1 - x); }), 0, 0.03);
    EXPECT_TRUE(std::isnan(index([](double) { return 0; })));
}

TEST(Boyce, RecordsWithoutBackgroundRankHighest) {
    // The ratios are 2, 1 and infinite, whose ranks 2, 1 and 3 have the correlation 1/2 with 1, 2 and 3.
    EXPECT_DOUBLE_EQ(boyce_index(std::array{0.0, 0.0, 0.0, 0.5, 0.5, 1.0}, std::array{0.0, 1.0, 1.0, 0.0, 1.0, 1.0}),
                     0.5);
}

TEST(Kernel, TheSmoothOnesAreMaterns) {
    const std::vector<Point> sites{{0, 0, 0}, {3, 4, 0}};
    for (const auto& [kernel, smoothness] : {std::pair{Kernel::matern32, 1.5}, {Kernel::matern52, 2.5}}) {
        const double s = std::sqrt(2 * smoothness) * 5 / 4;
        const double exact = std::pow(2, 1 - smoothness) / std::tgamma(smoothness) * std::pow(s, smoothness) *
                             std::cyl_bessel_k(smoothness, s);
        EXPECT_NEAR(dense_correlation(sites, 4, kernel)(0, 1), exact, 1e-12);
        EXPECT_NEAR(correlations(sites[0], sites, 4, kernel)[1], exact, 1e-12);
        const AlignedVector<double> inverse_ranges(ranges_at_once, 0.25);
        AlignedVector<double> result(ranges_at_once);
        correlate(kernel, std::array{5.0}, inverse_ranges.data(), result.data());
        EXPECT_NEAR(result.back(), exact, 1e-12);
    }
}

}  // namespace
}  // namespace bsps::test
