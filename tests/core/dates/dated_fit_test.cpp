#include "core/analysis/area_means.h"
#include "core/analysis/fit.h"
#include "core/analysis/predict.h"
#include "core/project/project_file.h"
#include "core/selection/choose.h"
#include "tests/support/dated_design.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

double held_out_score(const Run& run, const std::string& name, Metric metric) {
    const ScoreTable& table = run.evaluation.value().table;
    const auto line = std::ranges::find(table, name, &ScoreLine::name);
    return line == table.end() ? missing : line->scores[metric];
}

class DatedFamilies : public testing::TestWithParam<Family> {};

TEST_P(DatedFamilies, TheDaysReadingsHelpAtNewPlacesAndTheProjectKeepsThem) {
    const DatedDesign design{.family = GetParam()};
    const auto table = table_of(design.csv());
    const auto run = fit(table, design.settings());
    EXPECT_EQ(run->tested_on, TestedOn::new_places);
    const bool is_binary = design.family == families::binary();
    const Metric loss = is_binary ? Metric::brier : Metric::mse;
    EXPECT_LT(held_out_score(*run, "bsps", loss), (is_binary ? 1 : 0.9) * held_out_score(*run, "without_dates", loss));
    if (!is_binary) {
        EXPECT_NEAR(held_out_score(*run, "bsps", Metric::coverage), 0.955, 0.035);
    }

    const Scratch folder;
    save_project(Project{.table = table}.with_run(run), folder / "p.gpkg");
    const Project loaded = load_project(folder / "p.gpkg");
    EXPECT_EQ(loaded.latest_run().results.upper, run->results.upper);
    EXPECT_EQ(predict_table(loaded.latest_run(), *table).results.upper, run->results.upper);
}

INSTANTIATE_TEST_SUITE_P(Each, DatedFamilies,
                         testing::Values(families::gaussian(), families::count(), families::amount(),
                                         families::binomial(), families::binary()));

/// The field mimics the candidates' own smooth errors, so the error of one design's weights varies much with its seed.
TEST(DatedFit, KnownWeightsAreRecoveredUnderAFieldThatChanges) {
    std::vector<double> squares;
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        const DatedDesign design{.stations = 60, .unread = 0, .days = 60, .seed = seed};
        const auto run = fit(table_of(design.csv()), design.settings(Method::mcmc));
        for (std::size_t row = 0; row < design.stations; ++row) {
            squares.push_back(square(run->results.mean[1][row] - run->data->x[row]));
            squares.push_back(square(run->results.mean[2][row] - (1 - run->data->x[row])));
        }
    }
    EXPECT_LT(std::sqrt(mean(squares)), 0.08);
    RecordProperty("error", fmt::format("{:.3f}", std::sqrt(mean(squares))));
}

TEST(DatedFit, AForecastWidensWithItsLeadAsTheFieldIsForgotten) {
    const DatedDesign design{.unread = 0, .days = 120};
    const auto table = table_of(design.csv());
    const auto run = fit(table, design.settings());
    std::string csv = "x,y,a_mean,b_mean,date";
    const std::vector<std::size_t> leads{1, 2, 30};
    for (const std::size_t lead : leads)
        csv += fmt::format("\n{},{},10,10,{}", run->data->x[0], run->data->y[0], design_date(design.days - 1 + lead));
    const std::vector<double> sd = predict_table(*run, *table_of(csv)).results.predicted_sd;
    for (std::size_t k = 0; k < leads.size(); ++k) {
        // That of an autoregression, plus the noise's.
        const double variance = square(1.5) * (1 - std::pow(design.carried, 2 * leads[k])) + square(0.4);
        EXPECT_NEAR(sd[k] / std::sqrt(variance), 1, 0.15) << leads[k];
    }
    EXPECT_TRUE(std::ranges::is_sorted(sd));
}

TEST(DatedFit, IntervalsHoldOnCalmAndOnStormyDaysAlike) {
    const DatedDesign design{.stations = 60, .unread = 30, .days = 60, .stormy = 4};
    const auto run = fit(table_of(design.csv()), design.settings());
    std::array<std::vector<double>, 2> covered;
    for (const std::size_t row : run->data->rows_with(Role::test)) {
        const double truth = run->data->observed[row];
        const bool is_inside = run->results.lower[row] <= truth && truth <= run->results.upper[row];
        covered.at(row / 90 % 2).push_back(is_inside ? 1 : 0);
    }
    for (const std::vector<double>& of_kind : covered) EXPECT_NEAR(mean(of_kind), 0.95, 0.03);
    // Logs that are 0 and log 4 by turns have the sd log 2. The weights' errors add alike to all days, and lessen it.
    EXPECT_THAT(run->date_model->carried.scale_spread / std::numbers::ln2,
                testing::AllOf(testing::Gt(0.75), testing::Lt(1.05)));
}

TEST(DatedFit, DaysThatAreAlikeKeepLikeScales) {
    const DatedDesign design{.unread = 0};
    const auto run = fit(table_of(design.csv()), design.settings());
    EXPECT_THAT(run->date_model->carried.scales, testing::Each(testing::FloatNear(1, 0.2)));
}

TEST(DatedFit, DatesThatShareAScaleAreAmongTheDecisions) {
    for (const std::size_t stations : {8, 20}) {
        const DatedDesign design{.stations = stations, .unread = 0, .days = 10};
        const auto run = fit(table_of(design.csv()), design.settings());
        const auto pooling = std::ranges::find(run->decisions, "pooled_dates", &Decision::rule);
        const bool is_pooled = pooling != run->decisions.end();
        ASSERT_EQ(is_pooled, stations == 8);
        EXPECT_EQ(run->date_model->carried.scales.size(), is_pooled ? 5 : 10);
        if (is_pooled) {
            EXPECT_EQ(pooling->statistic, 8);
        }
    }
}

TEST(DatedFit, ANamedModelThatPoolsTheDatesSaysHowToFitItWithinEach) {
    const DatedDesign design{.stations = 20, .unread = 0, .days = 6};
    Settings settings = design.settings();
    settings.candidates = {{.name = "near", .model = "idw"}};
    EXPECT_THAT(codes(fit(table_of(design.csv()), settings)->warnings), Contains("has_dates"));
    settings.candidates.front().model = "idw/date";
    EXPECT_THAT(codes(fit(table_of(design.csv()), settings)->warnings), Not(Contains("has_dates")));
}

TEST(DatedFit, ASkewedCovariateIsLoggedOnlyIfTheResponseFollowsItsLogarithm) {
    const DatedDesign design{.stations = 60, .unread = 0, .days = 6};
    const auto plain = table_of(design.csv());
    const auto height = [&](std::size_t row) { return std::exp(6 * plain->column("y").numbers[row]); };
    const auto with_height =
        with_column(*plain, "height", [&](std::size_t row) { return fmt::format("{}", height(row)); });
    for (const bool is_straight : {true, false}) {
        const auto table = with_numbers(with_height, "response", [&](std::size_t row) {
            return plain->column("response").numbers[row] + 30 +
                   (is_straight ? height(row) / 10 : 7 * std::log(height(row)));
        });
        Settings settings = design.settings();
        settings.usable = "height";
        EXPECT_THAT(suggest_models(*table, settings, {}).at(0).model,
                    is_straight ? "linear:height" : "linear:log(height)");
    }
}

TEST(DatedFit, HeldOutResponsesChangeNoPrediction) {
    for (const std::size_t last_dates : {0, 3}) {
        const DatedDesign design{.stations = 20, .unread = last_dates > 0 ? 0U : 5U, .days = 12};
        Settings settings = design.settings();
        settings.holdout_dates = last_dates;
        const auto table = table_of(design.csv());
        const auto run = fit(table, settings);
        EXPECT_EQ(run->data->rows_with(Role::test).size(), 60);
        EXPECT_EQ(run->tested_on, last_dates > 0 ? TestedOn::later_dates : TestedOn::new_places);
        const auto spoilt = with_numbers(table, "response", [&](std::size_t row) {
            return table->column("response").numbers[row] + (run->data->roles[row] == Role::test ? 5 : 0);
        });
        const Results again = fit(spoilt, settings)->results;
        EXPECT_EQ(again.predicted, run->results.predicted);
        EXPECT_EQ(again.upper, run->results.upper);
    }
}

TEST(DatedFit, ADayOnWhichEveryGaugeIsDryIsMappedDry) {
    const DatedDesign design{.family = families::amount(), .stations = 30, .unread = 10};
    const auto wet = table_of(design.csv());
    const auto is_dry = [](std::size_t row) { return row / 40 % 5 >= 2; };
    // The products go on promising rain.
    const auto table = with_numbers(
        wet, "response", [&](std::size_t row) { return is_dry(row) ? 0 : wet->column("response").numbers[row]; });
    const auto run = fit(table, design.settings());
    std::vector<double> on_dry_days;
    std::vector<double> on_wet_days;
    for (const std::size_t row : run->data->rows_with(Role::test))
        (is_dry(row) ? on_dry_days : on_wet_days).push_back(run->results.predicted[row]);
    // The roots of the readings span less than 4, so the sd of their field is well below 2.
    EXPECT_LT(run->date_model->carried.covariance.variance(), 4);
    EXPECT_LT(mean(on_dry_days), 0.02 * mean(on_wet_days));
    EXPECT_NEAR(mean(on_wet_days) / mean(wet->column("response").numbers), 1, 0.25);
}

TEST(DatedFit, ARowThatAProductLacksIsKeptAndIsLessSure) {
    const DatedDesign design{.stations = 20, .unread = 0, .days = 12};
    const auto whole = table_of(design.csv());
    const auto table = with_column(*whole, "b_mean", [&](std::size_t row) {
        return row % 10 == 0 ? "" : std::string(whole->column("b_mean").text(row));
    });
    const auto run = fit(table, design.settings());
    EXPECT_EQ(run->data->rows_with(Role::train).size(), 240);
    EXPECT_THAT(codes(run->warnings), Contains("missing_products"));
    const std::vector<double> sd =
        predict_table(*run, *table_of("x,y,date,a_mean,b_mean\n0.2,0.5,2021-01-05,10,10\n0.2,0.5,2021-01-05,10,\n"))
            .results.predicted_sd;
    EXPECT_GT(sd[1], 1.2 * sd[0]);
}

/// Each area is a ninth of the square, as its stations without readings stand for it.
TEST(DatedTotals, TheIntervalsOfAMonthsTotalOverAnAreaCover) {
    std::size_t inside = 0;
    std::size_t count = 0;
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        const DatedDesign design{.stations = 30, .unread = 45, .days = 181, .seed = seed};
        const auto plain = table_of(design.csv());
        const auto ninth = [&](std::size_t row) {
            if (plain->column("split").text(row) == "train") return std::string("gauges");
            return fmt::format("{} {}", std::floor(3 * plain->column("x").numbers[row]),
                               std::floor(3 * plain->column("y").numbers[row]));
        };
        const auto run = fit(with_column(*plain, "area", ninth), design.settings());
        for (int month = 1; month <= 6; ++month) {
            AreaPlan plan{.by = "area"};
            plan.when = {fmt::format("2021-{:02}", month), Summing::sum};
            for (const AreaMeans::Area& area : find_area_means(*run, plan).areas) {
                if (area.name == "gauges") continue;
                const double truth = mean(select(run->data->observed, area.rows)) * area.series.size();
                inside += area.lower <= truth && truth <= area.upper ? 1 : 0;
                ++count;
            }
        }
    }
    ASSERT_GE(count, 200);
    EXPECT_NEAR(static_cast<double>(inside) / count, 0.94, 0.04);
    RecordProperty("covered", fmt::format("{} of {}", inside, count));
}

}  // namespace
}  // namespace bsps::test
