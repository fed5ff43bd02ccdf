#include "core/base/parallel.h"
#include "core/base/text.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

struct Variant {
    const char* name;
    Family family;
    Kernel kernel = Kernel::exponential;
};

class EachVariant : public testing::TestWithParam<Variant> {
protected:
    static Settings settings_for(const KnownWeights& design) {
        Settings settings = design.settings();
        settings.engine.kernel = GetParam().kernel;
        settings.candidates = {{.name = "a", .mean = "a_mean"}, {.name = "b", .mean = "b_mean"}};
        for (CandidateSpec& spec : settings.candidates)
            spec.scale = design.family->additive ? Scale::response : Scale::link;
        return settings;
    }
};

std::shared_ptr<const Table> times(const std::shared_ptr<const Table>& table, const char* name, double factor) {
    return with_numbers(table, name, [&](std::size_t row) { return factor * table->column(name).numbers[row]; });
}

TEST_P(EachVariant, OrderAndThreadsChangeNothing) {
    const KnownWeights design{.family = GetParam().family, .rows = 200};
    const auto table = design.table();
    Settings settings = settings_for(design);
    const auto base = fit(table, settings);
    const std::vector<std::size_t> order = Random(2).permutation(design.rows);
    auto shuffled = table;
    for (const Column& column : table->columns)
        shuffled =
            with_column(*shuffled, column.name, [&](std::size_t row) { return std::string(column.text(order[row])); });
    std::ranges::reverse(settings.candidates);
    limit_threads(1);
    const auto run = fit(shuffled, settings);
    limit_threads(0);
    EXPECT_EQ(run->results.mean[2], select(base->results.mean[1], order));
    EXPECT_LT(largest_gap(run->results.upper, select(base->results.upper, order)), 1e-6);
}

TEST_P(EachVariant, UnitsAndProjectionMoveTheWeightsByNoMoreThanMonteCarloError) {
    const KnownWeights design{.family = GetParam().family, .rows = 300};
    const auto table = design.table();
    Settings settings = settings_for(design);
    settings.crs = "EPSG:4326";
    settings.engine.draws = 400;
    const auto base = fit(table, settings);
    constexpr double radius = 6378137;
    constexpr double degree = std::numbers::pi / 180;
    auto changed = with_numbers(times(table, "x", radius * degree), "y", [&](std::size_t row) {
        return radius * std::asinh(std::tan(table->column("y").numbers[row] * degree));
    });
    for (const char* name : {"response", "a_mean", "b_mean"}) {
        if (design.family->additive) changed = times(changed, name, 1000);
    }
    Settings mercator = settings;
    mercator.crs = "EPSG:3857";
    settings.engine.seed = 2;
    EXPECT_LT(rms_gap(base->results.mean[1], fit(changed, mercator)->results.mean[1]),
              2 * rms_gap(base->results.mean[1], fit(table, settings)->results.mean[1]));
}

/// The intercept jumps along a fault. Amounts are a hurdle times a lognormal, and successes come in clumps.
TEST_P(EachVariant, WeightsSurviveDataThatTheModelDoesNotBelieveIn) {
    // An amount's row, or a record, tells a fraction of what the others' do.
    const Family family = GetParam().family;
    const KnownWeights design{.family = family,
                              .rows = family == families::amount() || family->background ? 9000U : 2000U};
    const auto plain = design.table();
    Random random(7);
    const auto table = with_numbers(plain, "response", [&](std::size_t row) -> double {
        const auto at = [&](const char* name) { return plain->column(name).numbers[row]; };
        const double signal = std::lerp(at("b_mean"), at("a_mean"), at("x")) + (at("y") > 0.3 + at("x") / 3 ? 1 : 0);
        if (family == families::amount())
            return random.uniform() < 0.2 ? 0 : signal / 0.8 * std::exp(0.3 * random.normal() - 0.045);
        if (design.family->additive) return signal + 0.3 * (random.gamma(1) - 1);
        if (design.family->background) return random.uniform() < logistic(signal - 2) ? 1 : 0;
        const double yes = random.gamma(20 * logistic(signal));
        const double chance = yes / (yes + random.gamma(20 * logistic(-signal)));
        double successes = 0;
        for (int trial = 0; trial < at("trials"); ++trial) successes += random.uniform() < chance ? 1 : 0;
        return successes;
    });
    const auto run = fit(table, settings_for(design));
    const auto [error, inside] = design.recovery(*run);
    EXPECT_LT(error, design.family->classes ? 0.2 : 0.15);
    EXPECT_GT(inside, 0.85);
    if (design.family->classes) return;
    EXPECT_NEAR(run->evaluation.value().table.front().scores[Metric::coverage], 0.955, 0.045);
}

/// A weighted likelihood cannot be drawn from, so the intervals are checked over many data sets of 270 training rows.
TEST_P(EachVariant, IntervalsOfTheWeightsHoldOverManyDataSets) {
    std::vector<double> inside(48);
    parallel_each(inside.size(), [&](std::size_t seed) {
        const KnownWeights design{
            .family = GetParam().family, .varying = seed % 2 == 0, .rows = 405, .seed = seed + 10};
        inside[seed] = design.recovery(*fit(design.table(), settings_for(design))).second;
    });
    RecordProperty("inside", exact_text(mean(inside)));
    EXPECT_GT(mean(inside), 0.9);
}

INSTANTIATE_TEST_SUITE_P(Robustness, EachVariant,
                         testing::Values(Variant{"Amount", families::amount()},
                                         Variant{"Binomial", families::binomial()},
                                         Variant{"Presence", families::presence()},
                                         Variant{"Matern32", families::gaussian(), Kernel::matern32},
                                         Variant{"Matern52", families::gaussian(), Kernel::matern52}),
                         [](const auto& variant) { return variant.param.name; });

TEST(Stations, TheirOwnBiasesAreNoiseAtANewPlace) {
    // The candidate is the whole of the smooth field, so a new station's error is its bias and its rows' noise.
    Random random(3);
    std::string csv = "x,y,response,split,a_mean";
    for (int station = 0; station < 300; ++station) {
        const double x = random.uniform();
        const double y = random.uniform();
        const double field = std::sin(6 * x) + std::cos(5 * y);
        const double bias = 0.5 * random.normal();
        for (int row = 0; row < 10; ++row)
            csv += fmt::format("\n{},{},{},{},{}", x, y, field + bias + 0.1 * random.normal(),
                               station % 2 == 0 ? "test" : "train", field);
    }
    Settings settings = halves_settings(Method::mcmc);
    settings.id.clear();
    settings.engine.kernel = Kernel::matern32;
    const auto run = fit(table_of(csv), settings);
    const auto& scores = run->evaluation.value().table;
    EXPECT_LT(scores[0].scores[Metric::mse], 1.08 * scores[1].scores[Metric::mse]);
    EXPECT_NEAR(scores[0].scores[Metric::coverage], 0.95, 0.04);
}

TEST(Stations, ANewDayAtAnOldStationGetsItsOwnBias) {
    Random random(5);
    std::string csv = "x,y,response,split,a_mean";
    for (int station = 0; station < 60; ++station) {
        const Point place{random.uniform(), random.uniform(), 0};
        const double bias = random.normal();
        for (int day = 0; day < 15; ++day) {
            const double guess = 2 * random.normal();
            csv += fmt::format("\n{},{},{},{},{}", place[0], place[1], guess + bias + 0.3 * random.normal(),
                               day < 10 ? "train" : "test", guess);
        }
    }
    Settings settings = halves_settings(Method::mcmc);
    settings.id.clear();
    const Scores scores = fit(table_of(csv), settings)->evaluation.value().table[0].scores;
    EXPECT_NEAR(scores[Metric::mse], 0.09 * 1.1, 0.02);  // the noise, and the error of a mean of ten days
    EXPECT_NEAR(scores[Metric::coverage], 0.95, 0.04);
}

TEST(Counts, AddUpWithoutAShiftThoughTheyAreSparseAndPatchy) {
    Random random(4);
    std::string csv = "x,y,response,split,a_mean";
    for (int row = 0; row < 600; ++row) {
        const double x = random.uniform();
        const double y = random.uniform();
        const double guess = -0.5 + 0.5 * random.normal();
        const double patches = 1.5 * std::sin(14 * x) * std::cos(11 * y);
        csv += fmt::format("\n{},{},{},train,{}", x, y, random.poisson(std::exp(guess + patches)), guess);
    }
    Settings settings = halves_settings(Method::mcmc);
    settings.id.clear();
    settings.test_column.clear();
    settings.family = families::count();
    const auto run = fit(table_of(csv), settings);
    EXPECT_NEAR(mean(run->results.predicted) / mean(run->data->observed), 1, 0.04);
}

}  // namespace
}  // namespace bsps::test
