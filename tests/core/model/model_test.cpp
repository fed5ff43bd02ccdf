#include <Eigen/Core>

#include "core/base/aligned.h"
#include "core/model/family.h"
#include "core/model/kernel.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {

namespace {

/// The mean of a function of a hyperparameter under its prior, by summing over the positions that samplers move in.
double prior_mean(const Prior& prior, const std::function<double(double)>& of = std::identity()) {
    double mass = 0;
    double sum = 0;
    for (int step = -20'000; step <= 20'000; ++step) {
        const Prior::Value point = prior.at(step / 1000.0);
        mass += std::exp(point.log_density);
        sum += std::exp(point.log_density) * of(point.value);
    }
    return sum / mass;
}

Priors priors_of(Family family, PriorSet set) {
    Priors priors = make_problem(random_observations(20, 4, family), EngineOptions{.priors = set}).model.priors;
    const Priors of_surfaces = surface_priors(set, 4, {.nearest = 0.5, .typical = 100}, family->intercept_sd);
    for (std::size_t j = 0; j < priors.surfaces(); ++j) priors.range(j) = of_surfaces.range(j);
    return priors;
}

// The expected values are the moments of the distributions in docs/explanation/model.md.
TEST(Priors, TheDefaultOnesAreAsDocumented) {
    const Priors priors = priors_of(families::gaussian(), PriorSet::standard);
    EXPECT_NEAR(prior_mean(priors.level(1)), 0.25, 1e-6);
    EXPECT_NEAR(prior_mean(priors.level(0), square), 1, 1e-6);
    EXPECT_NEAR(prior_mean(priors.variance(1)), 0.25, 1e-6);
    EXPECT_NEAR(prior_mean(priors.range(1)), 90 / std::numbers::ln10, 1e-4);
    EXPECT_NEAR(prior_mean(priors.range(0)), 99 / (2 * std::numbers::ln10), 1e-4);
    EXPECT_NEAR(prior_mean(priors.noise()), 1, 1e-6);
    EXPECT_NEAR(prior_mean(priors.tail()), 24, 1e-6);
    EXPECT_NEAR(prior_mean(priors.slope(stated_feature)), 0.5, 1e-6);
    EXPECT_NEAR(prior_mean(priors.slope(level_feature), square), 0.25, 1e-6);
    EXPECT_NEAR(prior_mean(priors.site_variance(site_shift)), 0.25, 1e-6);
    EXPECT_NEAR(prior_mean(priors.site_variance(site_gain)), 0.0625, 1e-6);
    EXPECT_NEAR(prior_mean(priors_of(families::binary(), PriorSet::standard).variance(0)), 4, 1e-6);
    EXPECT_NEAR(prior_mean(priors_of(families::count(), PriorSet::standard).noise()), 1, 1e-6);
}

TEST(Priors, ThePapersAreAsDocumented) {
    const Priors priors = priors_of(families::gaussian(), PriorSet::paper);
    EXPECT_EQ(priors.level(1).at(3).value, 0.25);
    EXPECT_NEAR(prior_mean(priors.range(0)), 55, 1e-4);
    for (const Prior& prior : {priors.variance(0), priors.noise()})
        EXPECT_NEAR(prior_mean(prior, [](double value) { return 1 / square(value); }), 2, 1e-6);
    EXPECT_FALSE(priors.tail().is_free() || priors.slope(scatter_feature).is_free() ||
                 priors.site_variance(site_shift).is_free());
}

TEST(Kernel, EveryFormIsTheExponential) {
    const std::vector<Point> sites{{0, 0, 0}, {3, 4, 0}};
    EXPECT_DOUBLE_EQ(dense_correlation(sites, 2)(0, 1), std::exp(-2.5));
    EXPECT_DOUBLE_EQ(correlations(sites[0], sites, 2)[1], std::exp(-2.5));
    const AlignedVector<double> inverse_ranges{1, 2, 3, 4, 5, 6, 7, 8};
    AlignedVector<double> result(ranges_at_once);
    correlate(Kernel::exponential, std::array{0.5}, inverse_ranges.data(), result.data());
    for (std::size_t k = 0; k < ranges_at_once; ++k) EXPECT_NEAR(result[k], std::exp(-0.5 * inverse_ranges[k]), 1e-14);
}

// Any family that is added is held to this too.
TEST(Families, TheirLossesAgreeWithEachOther) {
    constexpr double dispersion = 0.3;
    constexpr double at = 0.25;
    constexpr double step = 1e-4;
    for (const Family family : Family::all()) {
        SCOPED_TRACE(family->name);
        const auto expect_derivatives = [](const std::function<Loss(double)>& loss) {
            EXPECT_NEAR(loss(at).slope, (loss(at + step).value - loss(at - step).value) / (2 * step), 1e-6);
            EXPECT_NEAR(loss(at).curvature, (loss(at + step).slope - loss(at - step).slope) / (2 * step), 1e-6);
        };
        // An amount's curvature is the expected one, which is that at a response equal to its mean.
        const double response = family == families::amount() ? amount_at(at) - 1 : 1;
        expect_derivatives([&](double link) { return family->loss(1, link); });
        expect_derivatives([&](double link) { return family->fitted_loss(response, link, dispersion); });
        EXPECT_NEAR(family->working(1, at).pull, -family->loss(1, at).slope, 1e-12);
        EXPECT_NEAR(family->deviance(1, at) - family->deviance(1, 0),
                    2 * (family->loss(1, at).value - family->loss(1, 0).value), 1e-12);
        Floats link(widest_vector, at);
        Floats dispersions(widest_vector, dispersion);
        LikelihoodSums sums;
        const Observations row{.response = {1}};
        family->likelihood(row)({0, 1, link.data(), dispersions.data()}, 0, sums);
        if (family == families::gaussian()) link[0] *= dispersion;  // its loss is that of a unit variance
        EXPECT_NEAR(link[0], -family->fitted_loss(1, at, dispersion).slope, 1e-5);
    }
}

}  // namespace

}  // namespace bsps::test
