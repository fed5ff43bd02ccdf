#include "core/assessment/curves.h"
#include "core/assessment/ensembles.h"
#include "core/io/reader.h"
#include "core/spatial/folds.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Metrics, AucAndItsErrorMatchPRocInR) {
    const Table table = read_table(source_file("tests/fixtures/regression.csv"));
    Forecaster first{std::make_shared<Predictive>(logit_link()), {}, table.column("a").numbers};
    for (double& point : first.points) point = std::round(10 * point) / 10;
    const std::vector<double>& observed = table.column("present").numbers;
    EXPECT_NEAR(auc(first.points, observed), reference("auc"), 1e-10);
    const std::vector<double> gaps =
        score_gaps(first, {first.predictive, {}, table.column("b").numbers}, observed, Metric::auc);
    // DeLong divides within each class, which differs by a part in the number of rows.
    EXPECT_NEAR(mean(gaps) / std::sqrt(variance(gaps) / gaps.size()) / reference("auc_z"), 1, 1.0 / gaps.size());
    const Curve curve = roc_curve(first.points, observed);
    double area = 0;
    for (std::size_t i = 1; i < curve.x.size(); ++i)
        area += (curve.x[i] - curve.x[i - 1]) * (curve.y[i] + curve.y[i - 1]) / 2;
    EXPECT_NEAR(area, reference("auc"), 1e-10);
}

TEST(Metrics, MatchHandCalculations) {
    const Scores scores = score(forecaster_of({{0, 0}, {1, 4}, {}}, {0, 0}, families::gaussian(), identity_link()),
                                std::array{3.0, -1.0}, families::gaussian(), 0.95);
    EXPECT_DOUBLE_EQ(scores[Metric::mse], 5);
    EXPECT_DOUBLE_EQ(scores[Metric::mae], 2);
    EXPECT_DOUBLE_EQ(scores[Metric::coverage], 0.5);
    EXPECT_NEAR(scores[Metric::interval_length], 3 * 1.959964, 1e-5);
    const Scores binary = score({std::make_shared<Predictive>(logit_link()), {{}, {}}, {0.8, 0.4}},
                                std::array{1.0, 0.0}, families::binary(), 0.95);
    EXPECT_NEAR(binary[Metric::brier], 0.1, 1e-12);
    EXPECT_NEAR(binary[Metric::log_loss], -std::log(0.48) / 2, 1e-12);
    EXPECT_TRUE(std::isnan(score(forecaster_of({{0}, {0}, {}}, {0}, families::gaussian(), identity_link()),
                                 std::array{1.0}, families::gaussian(), 0.95)[Metric::coverage]));
}

TEST(Curves, CoverageRisesWhereEachValueEntersItsInterval) {
    // One sd is inside from 68.3%, and two from 95.4%.
    const Curve curve =
        coverage_curve(forecaster_of({{0, 0}, {1, 4}, {}}, {0, 0}, families::gaussian(), identity_link()),
                       std::array{1.0, -4.0}, {0, 1});
    for (std::size_t k = 0; k < curve.x.size(); ++k)
        EXPECT_EQ(curve.y[k], (curve.x[k] > 0.683 ? 0.5 : 0) + (curve.x[k] > 0.954 ? 0.5 : 0)) << curve.x[k];
    EXPECT_EQ(curve.y.back(), 1);
}

TEST(Ensembles, HaveTheWeightsOfTheirDefinitions) {
    // The response is exactly a quarter of the first and three quarters of the second.
    Observations data{
        families::gaussian(),
        {},
        {1, 3, 4, 0},
        {0, 0, 0, 0},
        {{{4, 0, 4, 0}, {1, 1, 1, 1}, {}}, {{0, 4, 4, 0}, {3, 3, 3, 3}, {}}, {{0, 0, 0, 9}, {3, 3, 3, 3}, {}}}};
    const std::vector<Ensemble> ensembles = fit_ensembles(data, {0, 2 * std::log(3.0), 100});
    EXPECT_NEAR(ensembles[0].combine(data.candidates).mean[0], 4.0 / 3, 1e-12);
    EXPECT_NEAR(ensembles[1].combine(data.candidates).mean[0], 4 * 0.6, 1e-12);
    EXPECT_LT(largest_gap(ensembles[2].weights, {0.75, 0.25, 0}), 1e-9);
    EXPECT_LT(largest_gap(ensembles[3].weights, {0.25, 0.75, 0}), 1e-7);
    data.candidates[0].variance[2] = 0;
    EXPECT_EQ(fit_ensembles(data, {})[1].name, "bma");
}

TEST(Folds, BlocksKeepNeighboursTogetherAndFoldsBalanced) {
    Random random(1);
    std::vector<Point> places(2500);
    for (std::size_t i = 0; i < places.size(); ++i) places[i] = {static_cast<double>(i % 50), std::floor(i / 50.0), 0};
    const auto same_as_next = [&](const std::vector<std::size_t>& folds) {
        for (std::size_t fold = 0; fold < 5; ++fold) EXPECT_NEAR(std::ranges::count(folds, fold), 500, 100);
        return std::ranges::count_if(indices(2499), [&](std::size_t i) { return folds[i] == folds[i + 1]; }) / 2499.0;
    };
    EXPECT_GT(same_as_next(Blocks::over(places, 40, 5, random).folds_of(places)), 0.8);
    EXPECT_LT(same_as_next(random_folds(places, 5, random)), 0.25);
}

}  // namespace
}  // namespace bsps::test
