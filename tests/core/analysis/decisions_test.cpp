#include <cmath>

#include "core/analysis/area_means.h"
#include "core/assessment/cutoff.h"
#include "core/base/numeric.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/io/reader.h"
#include "core/selection/choose.h"
#include "tests/support/known_weights.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// A smooth random field of variance 1, as a sum of waves.
std::function<double(double, double)> random_field(Random& random, double frequency) {
    std::vector<std::array<double, 3>> waves(200);
    for (auto& wave : waves) {
        const double scale = frequency / std::sqrt(random.gamma(1) + 0.02);
        wave = {scale * random.normal(), scale * random.normal(), 7 * random.uniform()};
    }
    return [waves](double x, double y) {
        double sum = 0;
        for (const auto& [east, north, phase] : waves) sum += std::cos(east * x + north * y + phase);
        return sum / 10;
    };
}

struct AreaCase {
    const char* name;
    bool kriged;  ///< Else the candidate knows nothing of the field, and the intercept carries it.
    bool logged;
};

class AreaIntervals : public testing::TestWithParam<AreaCase> {};

/// Each of 100 districts has about 20 rows to predict, and 4 to learn from.
TEST_P(AreaIntervals, HoldTheTrueMeans) {
    double inside = 0;
    double inside_if_independent = 0;
    constexpr int maps = 4;
    for (int seed = 1; seed <= maps; ++seed) {
        Random random(seed);
        const auto field = random_field(random, 8);
        std::string csv = "x,y,response,split,district,a_mean";
        std::vector<double> truth;
        for (int row = 0; row < 2400; ++row) {
            const double x = random.uniform();
            const double y = random.uniform();
            const double known = 0.3 * random.normal();
            const double value = known + 0.5 * field(x, y) + 0.15 * random.normal();
            truth.push_back(GetParam().logged ? std::exp(value) : value);
            const bool train = row % 6 == 0;
            csv += fmt::format(
                "\n{},{},{},train,{},{}", x, y, train ? exact_text(truth.back()) : "",
                train ? "" : fmt::format("d{:d}{:d}", static_cast<int>(10 * x), static_cast<int>(10 * y)), known);
        }
        Settings settings{.response = "response", .family = families::gaussian(), .log_response = GetParam().logged};
        settings.candidates = {
            {.name = "a", .mean = "a_mean", .scale = GetParam().logged ? Scale::link : Scale::automatic}};
        if (GetParam().kriged) {
            settings.candidates = {{.name = "kriging", .model = "kriging:a_mean"}};
            settings.folding = Folding::rows;
        }
        const auto run = fit(table_of(csv), settings);
        const AreaMeans means = find_area_means(*run, {.by = "district"});
        ASSERT_EQ(means.areas.size(), 100);
        for (const AreaMeans::Area& area : means.areas) {
            const double wanted = mean(select(truth, area.rows));
            inside += area.lower <= wanted && wanted <= area.upper ? 1 : 0;
            const double sd = mean(select(run->results.predicted_sd, area.rows)) / std::sqrt(area.rows.size());
            inside_if_independent += std::abs(wanted - area.predicted) < 1.96 * sd ? 1 : 0;
            EXPECT_NEAR(area.predicted, mean(select(run->results.predicted, area.rows)), 1e-9);
        }
    }
    RecordProperty("coverage", exact_text(inside / (100 * maps)));
    EXPECT_NEAR(inside / (100 * maps), 0.94, 0.04);
    EXPECT_LT(inside_if_independent / (100 * maps), 0.88);
}

INSTANTIATE_TEST_SUITE_P(Areas, AreaIntervals,
                         testing::Values(AreaCase{"Intercept", false, false}, AreaCase{"Kriged", true, false},
                                         AreaCase{"Logged", false, true}),
                         [](const auto& each) { return each.param.name; });

TEST(Areas, PolygonsHoldTheRowsThatGdalFindsAndNameTheirLeader) {
    const Scratch folder;
    const auto run =
        fit(std::make_shared<Table>(read_table(folder.write("data.csv", two_halves_csv(400)))), halves_settings());
    const std::string west = "POLYGON((0 0,0.4 0,0.45 1,0 1,0 0),(0.1 0.2,0.3 0.2,0.3 0.7,0.1 0.2))";
    folder.write("areas.csv",
                 "name,WKT\nring,\"" + west +
                     "\"\neast,\"POLYGON((0.6 0,1 0,1 1,0.6 0))\"\nsea,\"POLYGON((1.2 0,1.3 0,1.3 1,1.2 0))\"\n");
    folder.must("ogr2ogr -a_srs EPSG:4326 areas.gpkg areas.csv");
    const AreaMeans means = find_area_means(*run, {.by = folder / "areas.gpkg"});
    // Not by -clipsrc, which in GDAL 3.10 keeps all points within the polygon's bounding box.
    const std::string count = folder.must(
        "ogr2ogr -f CSV /vsistdout/ data.csv -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -dialect SQLite "
        "-sql \"SELECT id, x FROM data WHERE ST_Within(geometry, ST_GeomFromText('" +
        west + "'))\" | tail -n +2 | wc -l");
    ASSERT_EQ(means.areas.size(), 3);
    EXPECT_EQ(means.areas[0].rows.size(), std::stoul(count));
    EXPECT_EQ(means.areas[0].leader, 0);
    EXPECT_EQ(means.areas[1].leader, 1);
    EXPECT_FALSE(means.areas[2].leader);
    EXPECT_THAT(codes(means.warnings), Contains("empty_areas"));
}

TEST(Cutoff, MatchesPRocInR) {
    const Table table = read_table(source_file("tests/fixtures/regression.csv"));
    std::vector<double> points = table.column("a").numbers;
    for (double& point : points) point = std::round(10 * point) / 10;
    const std::span observed(table.column("present").numbers);
    const double cutoff = best_cutoff(std::span(points).first(200), observed.first(200));
    EXPECT_NEAR(cutoff, reference("cutoff"), 1e-12);
    std::vector<double> rare = table.column("counted").numbers;
    for (double& value : rare) value = value > 4 ? 1 : 0;
    EXPECT_NEAR(best_cutoff(table.column("a").numbers, rare), reference("rare_cutoff"), 1e-12);
    Scores scores;
    score_cutoff(cutoff, std::span(points).subspan(200), observed.subspan(200), scores);
    EXPECT_NEAR(scores[Metric::sensitivity], reference("sensitivity"), 1e-12);
    EXPECT_NEAR(scores[Metric::specificity], reference("specificity"), 1e-12);
    EXPECT_NEAR(scores[Metric::tss], reference("sensitivity") + reference("specificity") - 1, 1e-12);
}

TEST(Cutoff, KnowsNothingOfTheHeldOutRows) {
    const auto table = table_of(two_halves_csv(300, families::binary()));
    const std::vector<double>& observed = table->column("response").numbers;
    const auto flipped = with_numbers(
        table, "response", [&](std::size_t row) { return row % 5 == 0 ? 1 - observed[row] : observed[row]; });
    const ScoreTable first = fit(table, halves_settings())->evaluation.value().table;
    const ScoreTable second = fit(flipped, halves_settings())->evaluation.value().table;
    for (std::size_t line = 0; line < first.size(); ++line) {
        EXPECT_EQ(first[line].scores[Metric::cutoff], second[line].scores[Metric::cutoff]) << first[line].name;
        EXPECT_NEAR(first[line].scores[Metric::tss], -second[line].scores[Metric::tss], 1e-12);
    }
}

/// Shuffling a term adds twice its variance to the squared error, so the shares are 0.8, 0.2 and 0.
TEST(Drivers, ImportanceIsEachTermsShareAndCurvesHaveTheirSlopes) {
    Random random(6);
    std::string csv = "x,y,response,strong,weak,noise";
    for (int row = 0; row < 700; ++row) {
        const double strong = random.normal();
        const double weak = random.normal();
        const double x = random.uniform();
        csv += fmt::format("\n{},{},{},{},{},{}", x, random.uniform(),
                           2 * strong - weak + std::sin(5 * x) + 0.5 * random.normal(), strong, weak, random.normal());
    }
    const auto table = table_of(csv);
    const Drivers drivers = fit(table, choose(*table, {.response = "response", .automatic = true}, {}))->drivers;
    ASSERT_EQ(drivers.covariates.size(), 3);
    const auto& [strong, weak, noise] = std::tie(drivers.covariates[0], drivers.covariates[1], drivers.covariates[2]);
    EXPECT_EQ(strong.name + weak.name + noise.name, "strongweaknoise");
    EXPECT_NEAR(strong.importance, 0.8, 0.05);
    EXPECT_LT(noise.importance, 0.03);
    EXPECT_NEAR(strong.importance + weak.importance + noise.importance, 1, 1e-12);
    EXPECT_NEAR((strong.curve[9] - strong.curve[1]) / (strong.steps[9] - strong.steps[1]), 2, 0.15);
    EXPECT_NEAR((weak.curve[9] - weak.curve[1]) / (weak.steps[9] - weak.steps[1]), -1, 0.15);
}

}  // namespace
}  // namespace bsps::test
