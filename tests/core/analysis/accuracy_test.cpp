#include "core/analysis/area_means.h"
#include "core/base/parallel.h"
#include "core/cartography/layers.h"
#include "core/narrative/trust_text.h"
#include "tests/support/known_errors.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

const KnownErrors a_in_the_west{favouring_a([](const KnownErrors::Row& row) { return row.x < 0.5; })};

double mean_where(const Run& run, const std::vector<float>& values, double from_x, double to_x) {
    Rows rows = run.data->usable_rows();
    std::erase_if(rows, [&](std::size_t row) { return run.data->x[row] < from_x || run.data->x[row] > to_x; });
    return mean(doubles(select(values, rows)));
}

TEST(OwnError, IsTheKnownOneOnEachSideAndNamesTheModelThere) {
    const auto run = a_in_the_west.fit();
    EXPECT_NEAR(mean_where(*run, run->results.own_error[0], 0, 0.3), std::hypot(0.3, 0.2), 0.05);
    EXPECT_NEAR(mean_where(*run, run->results.own_error[0], 0.7, 1), std::hypot(1.5, 0.2), 0.15);
    const std::vector<float> painted = point_values(*run, {.layer = LayerId::most_accurate});
    EXPECT_EQ(mean_where(*run, painted, 0, 0.35), 0);
    EXPECT_EQ(mean_where(*run, painted, 0.65, 1), 1);
    const std::string answer = which_is_most_accurate(*run).answer;
    // Either model may be named first. GoogleTest's regular expressions have no alternatives on Windows.
    EXPECT_THAT(answer,
                testing::AnyOf(testing::ContainsRegex(
                                   ", a is clearly the most accurate at ..% of the sites. That is mostly in the west"),
                               HasSubstr("it is a. That is mostly in the west")));
    EXPECT_THAT(answer, HasSubstr("errors at 900 observations that it had not seen"));
}

TEST(OwnError, ADampedModelHasTheLargestWeightAndIsNotTheMostAccurate) {
    const KnownErrors design{[](const KnownErrors::Row&) { return std::pair(0.3, 0.5); }};
    const auto plain = table_of(design.csv());
    const auto damped =
        with_numbers(plain, "a", [&](std::size_t row) { return 0.25 * plain->column("a").numbers[row]; });
    const auto run = fit(damped, design.settings());
    EXPECT_EQ(std::ranges::max(run->results.leader), 0);
    EXPECT_EQ(std::ranges::min(run->results.most_accurate), 1);
    EXPECT_GT(winning_shares(*run)[1], 0.9);
}

TEST(OwnBias, FollowsAKnownSlope) {
    const KnownErrors design;
    const auto plain = table_of(design.csv());
    const auto tilted = with_numbers(plain, "a", [&](std::size_t row) {
        return plain->column("a").numbers[row] + 3 * plain->column("x").numbers[row];
    });
    const auto run = fit(tilted, design.settings());
    EXPECT_NEAR(mean_where(*run, run->results.own_bias[0], 0.1, 0.3), 0.6, 0.2);
    EXPECT_NEAR(mean_where(*run, run->results.own_bias[0], 0.7, 0.9), 2.4, 0.2);
    EXPECT_NEAR(mean_where(*run, run->results.own_bias[1], 0.7, 0.9), 0, 0.15);
    EXPECT_NEAR(mean_where(*run, run->results.own_error[0], 0.7, 0.9), std::hypot(2.4, 0.8, 0.2), 0.2);
}

TEST(OwnError, NeverKnowsAHeldOutResponse) {
    const auto plain = table_of(a_in_the_west.csv());
    const auto changed = with_numbers(plain, "response", [&](std::size_t row) {
        return row % 4 == 3 ? 0.5 : plain->column("response").numbers[row];
    });
    EXPECT_EQ(fit(changed, a_in_the_west.settings("height"))->results.own_error,
              fit(plain, a_in_the_west.settings("height"))->results.own_error);
}

TEST(OwnError, AModelThatHasSeenItsRowsIsJudgedOnOthersOrNotAtAll) {
    const KnownErrors design{[](const KnownErrors::Row&) { return std::pair(1.5, 0.4); }};
    const auto plain = table_of(design.csv());
    const auto copying = with_numbers(plain, "a", [&](std::size_t row) {
        const double own = plain->column("a").numbers[row];
        return row % 4 == 3 ? own : std::lerp(plain->column("response").numbers[row], own, 0.1);
    });
    Settings settings = design.settings();
    settings.candidates.front().fitted = Provenance::in_sample;
    const auto run = fit(copying, settings);
    EXPECT_GT(winning_shares(*run)[1], 0.9);
    EXPECT_THAT(accuracy_basis(*run), HasSubstr("300 observations that we had set aside"));
    settings.test_column.clear();
    const auto flattered = fit(copying, settings);
    EXPECT_THAT(winning_shares(*flattered), ElementsAre(0, 0));
    EXPECT_THAT(which_is_most_accurate(*flattered).answer, HasSubstr("cannot be compared fairly"));
}

class EqualModels : public testing::TestWithParam<Family> {};

TEST_P(EqualModels, HaveNoClearWinnerAndTheirWeightsFollowNoNoise) {
    std::vector<double> painted(20);
    std::vector<double> followed(painted.size());
    parallel_each(painted.size(), [&](std::size_t seed) {
        const auto run = KnownErrors{.family = GetParam(), .rows = 600, .seed = seed}.fit("dice", Method::mcmc);
        painted[seed] = 2 * mean(winning_shares(*run));
        followed[seed] = run->following.front().answer == Answer::yes ? 1 : 0;
    });
    EXPECT_LE(mean(painted), 0.05);
    EXPECT_LE(mean(followed), 0.1);
}

INSTANTIATE_TEST_SUITE_P(Each, EqualModels, testing::Values(families::gaussian(), families::binary()));

TEST(Why, NamesTheRangeTheCategoryAndTheMonths) {
    const auto by_height =
        KnownErrors{favouring_a([](const auto& row) { return row.height < 800; })}.fit("dice,height");
    EXPECT_EQ(trend_headline(*by_height, 0).title, "B is the more accurate where height is 800 or more");
    EXPECT_THAT(why_there(*by_height, 0).answer,
                testing::AllOf(HasSubstr("A is the more accurate where height is below 800."),
                               HasSubstr("The weights follow height.")));
    EXPECT_NEAR(by_height->trends[0].steps.front().errors[1], std::hypot(1.5, 0.2), 0.25);
    EXPECT_GT(by_height->trends[0].steps.front().weights[0], 0.8);

    const auto by_ground = KnownErrors{favouring_a([](const auto& row) { return row.in_town; })}.fit("ground");
    EXPECT_THAT(why_there(*by_ground, 0).answer, HasSubstr("A is the more accurate where ground is town."));
    EXPECT_THAT(why_only_at_rows(layer_of({.layer = LayerId::most_accurate}), *by_ground), HasSubstr("needs a raster"));

    const KnownErrors seasonal{.sds = favouring_a([](const auto& row) { return row.month >= 11 || row.month <= 3; }),
                               .rows = 1800,
                               .stations = 25};
    EXPECT_THAT(why_there(*seasonal.fit(), 0).answer,
                testing::AllOf(HasSubstr("A is the more accurate from November to March."),
                               HasSubstr("B is the more accurate from April to October.")));
}

TEST(Areas, HaveEachModelsErrorAtTheirOwnRows) {
    const KnownErrors design{favouring_a([](const auto& row) { return row.in_town; })};
    const auto run = design.fit();
    const AreaMeans::Area town = find_area_means(*run, {.by = "ground"}).areas.at(1);
    std::vector<double> squares;
    for (std::size_t row = 0; row < design.rows; ++row) {
        if (row % 4 != 3 && run->table->column("ground").text(row) == "town")
            squares.push_back(
                square(run->table->column("b").numbers[row] - run->table->column("response").numbers[row]));
    }
    EXPECT_NEAR(town.ranking.errors[1], std::sqrt(mean(squares)), 1e-9);
    EXPECT_TRUE(town.ranking.is_clear && town.ranking.best == 0);
}

class WithoutACandidate : public testing::TestWithParam<Family> {};

TEST_P(WithoutACandidate, TheLossIsThatOfARealRefitAndNoiseCanBeDropped) {
    const KnownErrors design{
        .sds = [](const auto&) { return std::pair(0.7, 1.0); }, .family = GetParam(), .rows = 2400};
    Random random(5);
    const auto table = with_numbers(table_of(design.csv()), "noise", [&](std::size_t) { return random.normal(); });
    Settings settings = design.settings();
    settings.candidates.push_back({.name = "noise", .mean = "noise", .scale = Scale::link});
    const auto run = fit(table, settings);
    const auto loss = [&](const auto& of) {
        return of.evaluation.value().table.front().scores[GetParam()->squared_error];
    };
    for (std::size_t j = 0; j < settings.candidates.size(); ++j) {
        Settings fewer = settings;
        fewer.candidates.erase(fewer.candidates.begin() + j);
        const auto [change, margin] = run->omissions.each.at(j);
        EXPECT_NEAR(change, loss(*fit(table, fewer)) / loss(*run) - 1, margin) << j;
    }
    EXPECT_TRUE(run->omissions.is_needed(0));
    EXPECT_NEAR(run->omissions.each[2].value, 0, 0.02);
    EXPECT_THAT(what_each_adds(*run).answer, HasSubstr("Noise could be dropped"));
}

INSTANTIATE_TEST_SUITE_P(Each, WithoutACandidate,
                         testing::Values(families::gaussian(), families::binomial(), families::amount()));

TEST(WithoutACandidatePair, TwinsStandInForEachOther) {
    const KnownErrors design;
    const auto plain = table_of(design.csv());
    Random random(5);
    const auto table = with_numbers(
        plain, "twin", [&](std::size_t row) { return plain->column("a").numbers[row] + 0.02 * random.normal(); });
    Settings settings = design.settings();
    settings.candidates.push_back({.name = "twin", .mean = "twin"});
    const auto run = fit(table, settings);
    EXPECT_THAT(what_each_adds(*run).answer, testing::AllOf(HasSubstr("Any one of these could be dropped: a and twin."),
                                                            HasSubstr("A and twin stand in for each other")));
    EXPECT_EQ(run->omissions.stand_ins.size(), 1);
}

}  // namespace
}  // namespace bsps::test
