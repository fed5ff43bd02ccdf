#include "core/analysis/fit.h"
#include "core/analysis/predict.h"
#include "core/narrative/findings.h"
#include "core/project/project_file.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

class MoreFamilies : public testing::TestWithParam<std::tuple<Family, Method>> {};

TEST_P(MoreFamilies, KnownWeightsAreRecoveredAndTheProjectKeepsThem) {
    const auto [family, method] = GetParam();
    const KnownWeights design{.family = family, .rows = family->classes ? 4000U : 2000U};
    const auto table = design.table();
    const auto run = fit(table, design.settings(method));
    const auto [error, inside] = design.recovery(*run);
    // Weights of one half everywhere would be off by 0.29.
    EXPECT_LT(error, family->classes ? 0.2 : (method == Method::vb ? 0.15 : 0.12));
    EXPECT_GT(inside, method == Method::vb ? 0.8 : 0.9);
    const Scores& scores = run->evaluation.value().table.front().scores;
    if (family->classes) {
        EXPECT_GT(scores[Metric::boyce], 0.9);
        EXPECT_EQ(run->verdicts.calibrated, Answer::unclear);
        EXPECT_THAT(can_it_be_trusted(*run).answer, HasSubstr("not probabilities"));
    } else {
        EXPECT_NEAR(scores[Metric::coverage], 0.955, 0.03);
        EXPECT_GE(std::ranges::min(run->results.lower), 0);
        EXPECT_NEAR(mean(run->results.predicted) / mean(run->data->observed), 1, 0.03);
    }
    EXPECT_THAT(codes(run->warnings), Not(Contains("biased_predictions")));
    const Scratch folder;
    save_project(Project{.table = table}.with_run(run), folder / "p.gpkg");
    const Project loaded = load_project(folder / "p.gpkg");
    EXPECT_EQ(loaded.latest_run().results.upper, run->results.upper);
    EXPECT_EQ(predict_table(loaded.latest_run(), *table).results.upper, run->results.upper);
}

INSTANTIATE_TEST_SUITE_P(Each, MoreFamilies,
                         testing::Combine(testing::Values(families::amount(), families::binomial(),
                                                          families::presence()),
                                          testing::Values(Method::mcmc, Method::vb)));

TEST(SmoothKernels, RecoverKnownWeights) {
    for (const Kernel kernel : {Kernel::matern32, Kernel::matern52}) {
        const KnownWeights design;
        Settings settings = design.settings();
        settings.engine.kernel = kernel;
        const auto [error, inside] = design.recovery(*fit(design.table(), settings));
        EXPECT_LT(error, 0.07);
        EXPECT_GT(inside, 0.9);
    }
}

TEST(MoreFamiliesFaults, NameTheRow) {
    const auto fault = [](Family family, const std::string& column, const std::string& cell,
                          const std::string& time = "") {
        const KnownWeights design{.family = family, .rows = 60};
        const auto dated = with_column(*design.table(), "day", [](std::size_t) { return "2020-02-03"; });
        const auto table = with_column(*dated, column, [&](std::size_t row) {
            return row == 4 ? cell : std::string(dated->column(column).text(row));
        });
        Settings settings = design.settings();
        settings.time = time;
        return refusal([&] { prepare(*table, settings); });
    };
    using testing::AllOf;
    EXPECT_THAT(fault(families::amount(), "response", "-0.1"), AllOf(HasSubstr("row 5"), HasSubstr("negative")));
    EXPECT_THAT(fault(families::binomial(), "response", "10"),
                AllOf(HasSubstr("row 5"), HasSubstr("more than the 9 trials")));
    EXPECT_THAT(fault(families::binomial(), "response", "0.4"),
                AllOf(HasSubstr("row 5"), HasSubstr("not a number of successes")));
    EXPECT_THAT(fault(families::binomial(), "trials", "-2"),
                AllOf(HasSubstr("row 5"), HasSubstr("not a number of trials")));
    EXPECT_THAT(fault(families::gaussian(), "day", "2020-02-31", "day"),
                AllOf(HasSubstr("row 5"), HasSubstr("not a date")));
    EXPECT_EQ(fault(families::gaussian(), "day", "", "day"), "");
}

TEST(Shares, ARowWithNoTrialsGetsTheIntervalOfItsProportion) {
    const KnownWeights design{.family = families::binomial(), .rows = 300};
    const auto run = fit(design.table(), design.settings(Method::vb));
    const Results with = predict_table(*run, *table_of("x,y,a_mean,b_mean,trials\n0.5,0.45,0,0,4\n")).results;
    const Results without = predict_table(*run, *table_of("x,y,a_mean,b_mean\n0.5,0.45,0,0\n")).results;
    EXPECT_EQ(with.predicted, without.predicted);
    EXPECT_EQ(with.lower[0], 0);
    EXPECT_GT(without.lower[0], 0.15);
}

TEST(Gaps, AVarianceBeyondAllInTrainingWidensTheInterval) {
    const KnownWeights design{.varying = false, .rows = 400};
    const auto plain = design.table();
    const auto table = with_numbers(plain, "a_var", [](std::size_t) { return 0.09; });
    Settings settings = design.settings(Method::vb);
    settings.candidates = {{.name = "a", .mean = "a_mean", .uncertainty = Uncertainty::variance, .spread = {"a_var"}},
                           {.name = "b", .mean = "b_mean"}};
    const std::vector<double> sd =
        predict_table(*fit(table, settings), *table_of("x,y,a_mean,b_mean,a_var\n0.5,0.5,0,0,0.09\n0.5,0.5,0,0,4.09\n"))
            .results.predicted_sd;
    // The candidate has half the weight, and is seven times less sure in sd. The most is the sd of the difference
    // between two unrelated responses.
    EXPECT_GT(sd[1], 3 * sd[0]);
    EXPECT_LT(sd[1], 1.05 * std::sqrt(2 * variance(table->column("response").numbers)));
}

}  // namespace
}  // namespace bsps::test
