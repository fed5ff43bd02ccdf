#include "core/analysis/map_points.h"
#include "core/analysis/predict.h"
#include "core/project/project_file.h"
#include "core/selection/choose.h"
#include "tests/support/known_errors.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

const KnownErrors::Sds a_in_towns = favouring_a([](const KnownErrors::Row& row) { return row.in_town; });

double mean_weight_of_a(const Run& run, const std::function<bool(std::size_t)>& counts) {
    Rows rows = run.data->usable_rows();
    std::erase_if(rows, std::not_fn(counts));
    return mean(doubles(select(run.results.mean[1], rows)));
}

double test_error(const Run& run) {
    return run.evaluation.value().table.front().scores[Metric::mse];
}

class WeightsBy : public testing::TestWithParam<std::tuple<Family, Method>> {};

TEST_P(WeightsBy, FindTheCovariateThatMattersAndTheProjectKeepsThem) {
    const auto [family, method] = GetParam();
    const KnownErrors design{.sds = a_in_towns, .family = family, .rows = family->classes ? 3000U : 1200U};
    const auto run = design.fit("ground,dice", method);
    const auto in_town = [&](std::size_t row) { return run->table->column("ground").text(row) == "town"; };
    // The best weights of "a" are 0.91 and 0.04.
    EXPECT_GT(mean_weight_of_a(*run, in_town), 0.65);
    EXPECT_LT(mean_weight_of_a(*run, std::not_fn(in_town)), 0.2);
    EXPECT_EQ(run->following[0].answer, Answer::yes);
    EXPECT_NE(run->following[1].answer, Answer::yes);
    EXPECT_THAT(codes(run->warnings), Not(Contains("not_converged")));

    const Scratch folder;
    save_project(Project{.table = run->table}.with_run(run), folder / "p.gpkg");
    const Project loaded = load_project(folder / "p.gpkg");
    EXPECT_EQ(loaded.latest_run().results.upper, run->results.upper);
    const Results again = predict_table(loaded.latest_run(), *run->table).results;
    EXPECT_EQ(again.upper, run->results.upper);
    EXPECT_EQ(again.own_error, run->results.own_error);
}

INSTANTIATE_TEST_SUITE_P(Each, WeightsBy,
                         testing::Combine(testing::ValuesIn(Family::all()), testing::Values(Method::mcmc, Method::vb)));

TEST(WeightsByCovariates, ReachTheErrorOfTheBestWeightsAndNoiseCostsNextToNothing) {
    const KnownErrors design{.sds = a_in_towns, .rows = 2400};
    const double best = square(0.2) + 1 / (1 / square(0.3) + 1 / square(1.5) + 1 / square(1.2));
    EXPECT_NEAR(test_error(*design.fit("ground")), best, 0.15 * best);
    const double plain = test_error(*design.fit());
    EXPECT_GT(plain, 3 * best);
    EXPECT_LT(test_error(*design.fit("dice,height")), 1.02 * plain);
}

TEST(WeightsByCovariates, AContinuedRunKeepsThem) {
    Settings settings = KnownErrors{a_in_towns}.settings("ground", Method::mcmc);
    settings.engine.draws = 60;
    const auto first = fit(table_of(KnownErrors{a_in_towns}.csv()), settings);
    const auto longer = continue_run(*first, 60);
    EXPECT_EQ(longer->posterior->total_draws(), 240);
    EXPECT_LT(rms_gap(longer->results.mean[1], first->results.mean[1]), 0.02);
    EXPECT_EQ(longer->quantity_name(longer->posterior->trace_width() - 1), "weight_b[ground_town]");
}

TEST(WeightsByCovariates, FollowTheSeasonInTheRowsAndOnTheMaps) {
    const KnownErrors design{.sds = favouring_a([](const auto& row) { return row.month >= 4 && row.month <= 9; }),
                             .rows = 1800,
                             .stations = 25};
    const auto run = design.fit("season");
    EXPECT_EQ(run->following.front().answer, Answer::yes);
    EXPECT_GT(mean_weight_of_a(*run, [](std::size_t row) { return row / 25 % 12 == 6; }), 0.75);
    EXPECT_LT(mean_weight_of_a(*run, [](std::size_t row) { return row / 25 % 12 == 0; }), 0.2);
    const auto painted = [&](const std::string& date) {
        return distinct_values(
            doubles(MapPoints::of(*run, {.layer = LayerId::most_accurate, .when = {date}}, {}).values));
    };
    EXPECT_THAT(painted("2003-07"), ElementsAre(0));
    EXPECT_THAT(painted("2004-01"), ElementsAre(1));
    EXPECT_THAT(map_title({.layer = LayerId::weight}, *run), HasSubstr("over the whole year"));
}

TEST(WeightsByCovariates, AMissingValueGetsTheWeightsOfAnAverageRow) {
    const KnownErrors design{a_in_towns};
    const auto whole = table_of(design.csv());
    const auto table = with_column(*whole, "ground", [&](std::size_t row) {
        return row % 50 == 0 ? "" : std::string(whole->column("ground").text(row));
    });
    const auto run = fit(table, design.settings("ground"));
    EXPECT_THAT(codes(run->warnings), Contains("missing_covariate"));
    EXPECT_NEAR(mean_weight_of_a(*run, [](std::size_t row) { return row % 50 == 0; }), run->mean_weights[0], 0.03);
}

TEST(WeightsByCovariates, AreRefusedWithTheCause) {
    const KnownErrors design{.rows = 200};
    const auto fault = [&](const std::string& weights_by) { return refusal([&] { design.fit(weights_by); }); };
    EXPECT_THAT(fault("response"), HasSubstr("cannot follow the response"));
    EXPECT_THAT(fault("trials"), HasSubstr("the same in all training rows"));
    EXPECT_THAT(fault("id"), HasSubstr("150 categories"));
    EXPECT_THAT(fault("season"), HasSubstr("--time"));
    EXPECT_THAT(fault("@xy"), HasSubstr("always follow the location"));
    EXPECT_THAT(fault("height,Height"), HasSubstr("named twice"));
    EXPECT_THAT(fault("altitude"), HasSubstr("altitude"));
    Settings published = design.settings("height");
    published.engine.priors = PriorSet::paper;
    EXPECT_THAT(refusal([&] { fit(table_of(design.csv()), published); }), HasSubstr("default priors"));
}

TEST(WeightsByCovariates, AreChosenOnlyWhereTheyPay) {
    const auto chosen = [](const KnownErrors& design) {
        Settings settings = design.settings();
        settings.automatic = true;
        settings.usable = "height,ground,dice";
        return choose(*table_of(design.csv()), settings, {}).weights_by;
    };
    EXPECT_EQ(chosen({.sds = a_in_towns, .rows = 600}), "ground");
    EXPECT_EQ(chosen({.sds = a_in_towns, .family = families::binary(), .rows = 2000}), "ground");
    EXPECT_EQ(chosen({.rows = 600}), "none");
    // The surfaces follow the map already.
    EXPECT_EQ(chosen({.sds = favouring_a([](const auto& row) { return row.x < 0.5; }), .rows = 600}), "none");
}

}  // namespace
}  // namespace bsps::test
