#include "tests/support/known_weights.h"

#include "core/analysis/predict.h"

namespace bsps::test {

namespace {

double score_of(const Run& run, Metric metric, std::size_t line = 0) {
    return run.evaluation->table.at(line).scores[metric];
}

double share_predicted(const Run& run, Role role) {
    const Rows rows = run.data->rows_with(role);
    return mean(select(run.results.predicted, rows)) / mean(select(run.data->observed, rows));
}

class TrueWeights : public testing::TestWithParam<std::tuple<Family, Method>> {};

TEST_P(TrueWeights, AreRecoveredWhateverVariancesAreStated) {
    const auto [family, method] = GetParam();
    const KnownWeights design{.family = family};
    const auto bare = design.table();
    Settings settings = design.settings(method);
    settings.engine.draws = 300;  // so that the runs differ by their inputs, and not by chance
    const auto [bare_error, bare_inside] = design.recovery(*fit(bare, settings));
    EXPECT_LT(bare_error, family->classes ? 0.2 : 0.1);  // constant weights would be off by 0.29
    EXPECT_TRUE(method == Method::vb || bare_inside > 0.9) << bare_inside;
    Random random(9);
    // What a careful user would state, then far too much, far too little, and one of each; the last three unevenly.
    for (const auto& [of_a, of_b, uneven] :
         {std::tuple{1.3, 1.3, 0.0}, {100.0, 100.0, 0.5}, {1e-3, 1e-3, 0.5}, {50.0, 0.01, 1.0}}) {
        const auto stating = [&, sd = uneven](double size) {
            return [&random, size, sd](std::size_t) { return size * std::exp(sd * random.normal()); };
        };
        const auto run =
            fit(with_numbers(with_numbers(bare, "a_var", stating(of_a)), "b_var", stating(of_b)), settings);
        const auto [error, inside] = design.recovery(*run);
        EXPECT_LT(error, bare_error + 0.01) << of_a << " " << of_b;
        EXPECT_GT(inside, bare_inside - 0.03) << of_a << " " << of_b;
        EXPECT_THAT(codes(run->warnings), Not(Contains("in_sample_candidate")));
    }
}

INSTANTIATE_TEST_SUITE_P(Families, TrueWeights,
                         testing::Combine(testing::Values(families::gaussian(), families::binary(), families::count()),
                                          testing::Values(Method::mcmc, Method::vb)));

TEST(StatedVariances, HelpWhenTheyAreRight) {
    const KnownWeights design{.varying = false};
    const auto clean = design.table();
    Random random(4);
    const auto stated =
        with_numbers(with_numbers(clean, "a_var", [&](std::size_t) { return 0.3 * std::exp(1.5 * random.normal()); }),
                     "b_var", [](std::size_t) { return 0; });
    const auto noisy = with_numbers(stated, "response", [&](std::size_t row) {
        return clean->column("response").numbers[row] +
               0.5 * std::sqrt(stated->column("a_var").numbers[row]) * random.normal();
    });
    const auto run = fit(noisy, design.settings());
    EXPECT_GT(run->posterior->mean_hyper().slope(stated_feature), 0.5);
    const auto without = fit(with_numbers(noisy, "a_var", [](std::size_t) { return 0; }), design.settings());
    EXPECT_LT(score_of(*run, Metric::crps), 0.98 * score_of(*without, Metric::crps));
}

TEST(NoiseChoice, IsPlainWhereTheScatterBelongsToTheSurfaceAndRobustWhereItIsNoise) {
    const KnownWeights design{.rows = 2400, .noise = [](double, Random& random) { return 0.05 * random.normal(); }};
    const std::shared_ptr<const Table> table = design.table();
    const auto value = [&](const char* column, std::size_t row) { return table->column(column).numbers[row]; };
    const auto with_added = [&](const std::function<double(double, double)>& added) {
        return with_numbers(table, "response", [&](std::size_t row) {
            return value("response", row) + added(value("x", row), value("y", row));
        });
    };
    const auto peaks =
        with_added([](double x, double y) { return std::exp(2.5 * x * std::sin(45 * x) * std::sin(40 * y)); });
    Settings plain = design.settings();
    plain.engine.noise = Noise::normal;
    const auto run = fit(peaks, design.settings());
    EXPECT_EQ(outcome_of(*run, "noise"), "plain");
    EXPECT_EQ(run->posterior->mean_hyper().tail(), 0);
    Settings local = design.settings();
    local.engine.noise = Noise::student;
    EXPECT_LT(score_of(*run, Metric::mse), 1.02 * score_of(*fit(peaks, plain), Metric::mse));
    EXPECT_LT(score_of(*run, Metric::mse), 0.7 * score_of(*fit(peaks, local), Metric::mse));
    EXPECT_EQ(outcome_of(*continue_run(*run, 20), "noise"), "plain");

    Random random(3);
    const auto noisy_east = with_added([&](double x, double y) { return std::sin(9 * y) + x * x * random.normal(); });
    const auto robust = fit(noisy_east, design.settings());
    EXPECT_EQ(outcome_of(*robust, "noise"), "robust");
    EXPECT_GT(robust->posterior->mean_hyper().slope(scatter_feature), 0.5);
}

TEST(HeavyTails, FollowTheDataAndAreDroppedWhereTheyHarmTheMean) {
    for (const Method method : {Method::mcmc, Method::vb}) {
        const auto run_with = [&](const std::function<double(double, Random&)>& noise, Noise asked = Noise::automatic) {
            const KnownWeights design{.noise = noise};
            Settings settings = design.settings(method);
            settings.engine.noise = asked;
            return fit(design.table(), settings);
        };
        const auto five_degrees = [](double, Random& random) {
            return 0.5 * random.normal() / std::sqrt(random.gamma(2.5));
        };
        EXPECT_GT(run_with(KnownWeights().noise)->posterior->mean_hyper().tail(), 15);
        EXPECT_NEAR(run_with(five_degrees)->posterior->mean_hyper().tail(), 6, 2.5);

        // Nothing four times in five, and otherwise a downpour.
        const auto showers = [](double signal, Random& random) {
            return (random.uniform() < 0.2 ? 5 * random.gamma(2) * softplus(signal) : 0) - signal;
        };
        const auto rain = run_with(showers);
        EXPECT_EQ(rain->posterior->mean_hyper().tail(), 0);
        EXPECT_NEAR(share_predicted(*rain, Role::train), 1, 0.05);
        // Nothing is shifted to make up for the wrong model, and so it must be reported.
        EXPECT_THAT(codes(run_with(showers, Noise::student)->warnings), Contains("biased_predictions"));
    }
}

TEST(StatedVariances, DoNotLetSureRowsSetTheWeightsForTheRest) {
    // On its many sure rows "a" is twice too large. On the few unsure ones, which hold most of the error, it is right.
    Random random(2);
    std::string csv = "id,x,y,response,split,a_mean,a_var";
    for (std::size_t row = 0; row < 3000; ++row) {
        const bool storm = random.uniform() < 0.2;
        const double a = storm ? 10 * random.gamma(2) : random.exponential();
        const double response = storm ? a + 5 * random.normal() : a / 2 + 0.05 * random.normal();
        csv += fmt::format("\n{},{},{},{},{},{},{}", row, random.uniform(), random.uniform(), response,
                           row % 3 == 0 ? "test" : "train", a, storm ? 25 : 0.0025);
    }
    const auto run = fit(table_of(csv), halves_settings(Method::mcmc));
    EXPECT_EQ(outcome_of(*run, "noise"), "capped");
    EXPECT_NEAR(score_of(*run, Metric::coverage), 0.95, 0.04);
    EXPECT_NEAR(share_predicted(*run, Role::test), 1, 0.05);
    EXPECT_LT(score_of(*run, Metric::mse), 1.02 * score_of(*run, Metric::mse, 1));
}

TEST(Stations, TheirOwnEffectsAreNotCarriedToNewPlaces) {
    Random random(3);
    std::string csv = "id,x,y,response,split,a_mean,b_mean";
    for (std::size_t station = 0; station < 150; ++station) {
        const Point place{random.uniform(), random.uniform(), 0};
        const double shift = 0.5 * random.normal();
        const double stretch = 1 + 0.2 * random.normal();
        for (std::size_t day = 0; day < 40; ++day) {
            const double a = 2 * random.normal();
            csv += fmt::format("\n0,{},{},{},{},{},{}", place[0], place[1], shift + stretch * a + 0.3 * random.normal(),
                               station % 3 == 0 ? "test" : "train", a, a + 2 * random.normal());
        }
    }
    const auto run = fit(table_of(csv), halves_settings(Method::mcmc));
    EXPECT_LT(std::sqrt(score_of(*run, Metric::mse) / score_of(*run, Metric::mse, 1)), 1.02);
    EXPECT_NE(run->verdicts.weights_vary, Answer::yes);
}

TEST(Seams, APredictionChangesLittleOverASmallStep) {
    const KnownWeights design{.rows = 600};
    const auto table = design.table();
    constexpr std::size_t steps = 20'000;
    std::string line = "x,y";
    for (std::size_t step = 0; step <= steps; ++step) line += fmt::format("\n{0},{0}", 0.1 + 0.8 * step / steps);
    for (const char* formula : {"spatial:", "gwr:@xy"}) {
        Settings settings = design.settings(Method::vb);
        settings.candidates = {{.name = "m", .model = formula}};
        const Cells cells = predict_table(*fit(table, settings), *table_of(line));
        // A block is a tenth of the map wide, so a seam is hundreds of times the largest smooth step.
        for (const std::vector<double>& values : {cells.data.candidates[0].mean, cells.results.predicted})
            EXPECT_LT(largest_gap({values.begin(), values.end() - 1}, {values.begin() + 1, values.end()}), 0.01)
                << formula;
    }
}

}  // namespace

}  // namespace bsps::test
