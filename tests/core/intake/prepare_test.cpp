#include "core/intake/prepare.h"

#include "core/analysis/preview.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/io/reader.h"
#include "core/selection/choose.h"
#include "core/settings/candidate_text.h"
#include "core/spatial/site_graph.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

Dataset located(const std::string& csv, Recipe recipe = {}) {
    return locate_rows(*table_of(csv), recipe);
}

Dataset prepared(const std::shared_ptr<const Table>& table, const std::vector<std::string>& candidates = {},
                 Settings settings = halves_settings()) {
    for (const std::string& text : candidates) settings.candidates.push_back(parse_candidates(text, table.get()).at(0));
    return prepare(*table, settings).data;
}

std::shared_ptr<const Table> derived(const std::shared_ptr<const Table>& table, const std::string& name,
                                     const std::string& from, const std::function<double(double)>& change) {
    return with_column(*table, name,
                       [&](std::size_t row) { return exact_text(change(table->column(from).numbers[row])); });
}

TEST(Places, CoordinatesAreFoundByName) {
    for (const char* header :
         {"Longitude,Latitude", "LONG,LAT", "lng,lat", "decimalLongitude,decimalLatitude", "Easting,Northing",
          "POINT_X,POINT_Y", "INTPTLON,INTPTLAT", "location-long,location-lat"}) {
        EXPECT_THAT(located(fmt::format("{}\n10,50\n11,51\n", header)).x, ElementsAre(10, 11)) << header;
    }
    const Dataset data = located("lat,lon\n50,10\n51,11\n", {.x = "lat", .y = "lon"});
    EXPECT_THAT(data.x, ElementsAre(10, 11));
    EXPECT_EQ(data.crs.code, "EPSG:4326");
}

TEST(Places, DistancesAreRightForDegreesFeetAndTheAntimeridian) {
    const auto gap = [](const Dataset& data) { return distance(data.places[0], data.places[1]); };
    // A hundredth of a degree along the WGS 84 equator, and along its meridian at 45 degrees.
    EXPECT_NEAR(gap(located("lon,lat\n179.995,0\n-179.995,0\n")), 1113.195, 0.01);
    EXPECT_NEAR(gap(located("lon,lat\n359.995,0\n0.005,0\n")), 1113.195, 0.01);
    EXPECT_NEAR(gap(located("lon,lat\n5,44.995\n5,45.005\n")), 1111.318, 0.01);
    EXPECT_NEAR(gap(located("x,y\n984000,200000\n985000,200000\n", {.crs = "EPSG:2263"})), 304.8, 0.01);
    EXPECT_NEAR(gap(located("x,y\n0,8399737.89\n1000,8399737.89\n", {.crs = "EPSG:3857"})), 501.26, 0.01);
}

TEST(Places, AnglesAreRead) {
    const Dataset data = located("lon,lat\n93°37'12\"W,42°03'14.5\"N\n93 30 W,S 42.5\n");
    EXPECT_LT(largest_gap(data.x, {-93.62, -93.5}), 1e-12);
    EXPECT_LT(largest_gap(data.y, {42 + 3 / 60.0 + 14.5 / 3600, -42.5}), 1e-12);
}

TEST(Places, AHeaderMayGiveTheHemisphere) {
    for (const char* row : {"33.5,70.75", "-33.5,-70.75"}) {
        const Dataset data = located(fmt::format("Latitude (°S),Longitude (°W)\n{0}\n{0}\n", row));
        EXPECT_EQ(std::pair(data.x[0], data.y[0]), std::pair(-70.75, -33.5));
    }
}

TEST(Places, AnglesInSeveralColumnsAreJoined) {
    const Dataset data = located("lat_deg,lat_min,lat_dir,lon_deg,lon_min,lon_dir\n33,30,S,70,45,W\n34,15,S,71,6,W\n");
    EXPECT_THAT(data.y, ElementsAre(-33.5, -34.25));
    EXPECT_THAT(data.x, ElementsAre(-70.75, -71.1));
}

TEST(Places, BlankAndLoneZeroRowsAreSkippedWithAReason) {
    const Dataset data = located("lon,lat\n10,50\n,50\n0,0\n11,51\n");
    EXPECT_EQ(data.note(1), "no coordinates");
    EXPECT_THAT(data.note(2), HasSubstr("(0, 0)"));
    EXPECT_TRUE(std::isnan(data.x[2]));
    EXPECT_EQ(located("x,y\n-1,1\n0,0\n1,-1\n").usable_rows().size(), 3);
}

TEST(Places, ImpossibleOnesNameTheRemedy) {
    EXPECT_THAT(refusal([] { located("lon,lat\n42,-93\n43,-94\n"); }), HasSubstr("swap x and y"));
    EXPECT_THAT(refusal([] { located("lon,lat\n484668,195270\n484875,195301\n"); }), HasSubstr("metres"));
    EXPECT_THAT(refusal([] { located("lon,lat\n120,50\n121,95\n"); }), HasSubstr("row 2 (line 3), column \"lat\""));
    EXPECT_THAT(refusal([] { located("a,b\n1,2\n"); }), HasSubstr("--x and --y"));
    EXPECT_THAT(refusal([] { located("x,y\n1,2\n", {.crs = "banana"}); }), HasSubstr("not a known"));
    EXPECT_THAT(located("x,y\n5183527,361983\n5182977,357790\n", {.crs = "EPSG:32616"}).warnings.at(0).message,
                HasSubstr("swap x and y"));
    EXPECT_THAT(located("x,y\n5.7,50.9\n5.8,51\n", {.crs = "EPSG:28992"}).warnings.at(0).message,
                HasSubstr("look like degrees"));
}

TEST(Places, TheCrsSearchFindsCodesNamesAndAreas) {
    EXPECT_EQ(search_crs("2834", 5).at(0).name, "NAD83(HARN) / Ohio North");
    EXPECT_EQ(search_crs("wgs 84 utm 16n", 5).at(0).code, "EPSG:32616");
    EXPECT_TRUE(search_crs("no such place anywhere", 5).empty());
}

TEST(Response, WordsForYesAndNoAreRead) {
    const auto table = table_of(two_halves_csv(40, families::binary()));
    for (const auto& [yes, no] : {std::pair{"TRUE", "FALSE"}, {"yes", "no"}, {"present", "absent"}}) {
        const Dataset data = prepared(with_column(*table, "response", [&, one = yes, zero = no](std::size_t row) {
            return table->column("response").numbers[row] == 1 ? one : zero;
        }));
        EXPECT_EQ(data.observed, prepared(table).observed);
        EXPECT_THAT(data.warnings.at(0).message, HasSubstr(fmt::format("\"{}\" counts as 1", lower(yes))));
    }
    EXPECT_THAT(
        refusal([&] {
            prepared(with_column(*table, "response", [](std::size_t row) { return row % 2 == 0 ? "oak" : "ash"; }));
        }),
        HasSubstr("--positive"));
}

TEST(Response, TwoNumbersAreYesAndNo) {
    const auto table = table_of(two_halves_csv(40, families::binary()));
    const auto recoded = derived(table, "response", "response", [](double value) { return 100 * value; });
    EXPECT_EQ(prepared(recoded).observed, prepared(table).observed);
    EXPECT_THAT(codes(prepared(recoded).warnings), Contains("binary_coding"));
    Settings measured = halves_settings();
    measured.family = families::gaussian();
    EXPECT_EQ(
        std::ranges::max(
            prepared(derived(table, "response", "response", [](double v) { return 1 + v; }), {}, measured).observed),
        2);
    EXPECT_THAT(refusal([&] {
                    prepared(derived(table, "response", "response", [](double v) { return v > 0 ? 1 : missing; }));
                }),
                HasSubstr("background points"));
}

TEST(Candidates, IdsThatAnotherProgramRetypedStillJoin) {
    const Scratch folder;
    const auto table = table_of(two_halves_csv(40));
    for (const char* spelling : {"{:.0f}", "{:.2f}", "{:.3E}", "X{:.0f}", "'{:05.0f}"}) {
        std::string csv = "id,far_mean\n";
        for (std::size_t row = 40; row-- > 0;)
            csv += fmt::format(fmt::runtime(spelling), row + 1.0) + fmt::format(",{}\n", table->column("u").text(row));
        const Dataset data = prepared(table, {"far=" + folder.write("other.csv", csv)});
        EXPECT_EQ(data.candidates[0].mean, table->column("u").numbers) << spelling;
        EXPECT_THAT(codes(data.warnings), Contains("retyped_ids"));
    }
}

TEST(Candidates, AProbabilityJustOutOfRangeChangesNoScale) {
    const auto table = derived(table_of(two_halves_csv(60, families::binary())), "p", "west_mean", logistic);
    for (const char* stray : {"1.003", "-1e-9"}) {
        const auto rough = with_column(
            *table, "p", [&](std::size_t row) { return row == 1 ? stray : std::string(table->column("p").text(row)); });
        EXPECT_NEAR(prepared(rough, {"w=p"}).candidates[0].mean[2], table->column("west_mean").numbers[2], 1e-9)
            << stray;
    }
}

TEST(Response, TooLittleIsNamed) {
    const auto table = table_of(two_halves_csv(40));
    EXPECT_THAT(refusal([&] { prepared(with_column(*table, "response", [](std::size_t) { return "7"; })); }),
                HasSubstr("constant"));
    EXPECT_THAT(refusal([&] { prepared(with_column(*table, "response", [](std::size_t) { return "1"; })); }),
                HasSubstr("only one class"));
    EXPECT_THAT(refusal([&] { prepared(table_of(two_halves_csv(8))); }), HasSubstr("too few training rows"));
    EXPECT_EQ(
        prepared(with_column(*table, "response", [](std::size_t row) { return row == 3 ? "" : std::to_string(row); }))
            .roles[3],
        Role::fresh);
}

TEST(Candidates, EveryKindOfUncertaintyIsAccepted) {
    auto table = derived(table_of(two_halves_csv(40)), "sd", "west_var", [](double v) { return std::sqrt(v); });
    table = derived(derived(table, "lo", "west_mean", [](double m) { return m - 0.2 * 1.6448536; }), "hi", "west_mean",
                    [](double m) { return m + 0.2 * 1.6448536; });
    for (const int k : {1, 2, 3})
        table = derived(table, fmt::format("d{}", k), "west_mean", [&](double m) { return m + 0.2 * (k - 2); });
    const Forecasts clean = prepared(table).candidates[0];
    for (const char* source :
         {"w=west_mean:sd=sd", "w=west_mean:se=sd", "w=west_mean:lower=lo:upper=hi:level=0.9", "w=draws=d1,d2,d3"}) {
        const Forecasts read = prepared(table, {source}).candidates[0];
        EXPECT_LT(largest_gap(read.mean, clean.mean), 1e-7) << source;
        EXPECT_LT(largest_gap(read.variance, clean.variance), 1e-7) << source;
        EXPECT_EQ(parse_candidates(candidate_text(parse_candidates(source, nullptr)[0]), nullptr),
                  parse_candidates(source, nullptr));
    }
    EXPECT_THAT(prepared(table, {"w=west_mean"}).candidates[0].variance, testing::Each(0));
    EXPECT_THAT(codes(prepared(table, {"w=draws=d1,d2,d3"}).warnings), Contains("particles_summarised"));
}

TEST(Candidates, ProbabilitiesOfAnyScaleBecomeLogits) {
    const auto table = table_of(two_halves_csv(60, families::binary()));
    const Forecasts clean = prepared(table).candidates[0];
    for (const double top : {1, 100, 1000}) {
        auto scaled = derived(table, "p", "west_mean", [&](double m) { return top * logistic(m); });
        scaled = derived(scaled, "s", "west_mean",
                         [&](double m) { return 0.04 * square(top * logistic(m) * logistic(-m)); });
        const Forecasts read = prepared(scaled, {"w=p:s"}).candidates[0];
        EXPECT_LT(largest_gap(read.mean, clean.mean), 1e-9) << top;
        EXPECT_LT(largest_gap(read.variance, clean.variance), 1e-9) << top;
    }
    const Forecasts certain =
        prepared(derived(table, "p", "west_mean", [](double m) { return m > 0 ? 1 : 0; }), {"w=p:west_var"})
            .candidates[0];
    EXPECT_NEAR(std::ranges::max(certain.mean), 9.21, 0.01);
}

TEST(Candidates, FaultsAreNamed) {
    const auto table = table_of(two_halves_csv(200));
    const auto warnings = [&](const std::string& from, const std::function<double(double)>& change) {
        return codes(prepared(derived(table, "east_mean", from, change)).warnings);
    };
    EXPECT_TRUE(prepared(table).warnings.empty());
    EXPECT_THAT(refusal([&] { prepared(derived(table, "east_var", "east_var", [](double v) { return -v; })); }),
                HasSubstr("row 1 (line 2), column \"east_var\", candidate \"east\": the variance -0.05 is negative"));
    EXPECT_THAT(refusal([&] { warnings("east_mean", [](double m) { return std::exp(12 + m); }); }),
                HasSubstr("\"east\" seems to be in other units"));
    EXPECT_THAT(warnings("east_mean", [](double m) { return m + 20; }), Contains("mis_scaled_candidate"));
    EXPECT_THAT(warnings("west_mean", [](double m) { return m + 1e-4 * std::sin(99 * m); }),
                Contains("redundant_candidate"));
    EXPECT_THAT(warnings("west_mean", [](double) { return 0.5; }), Contains("redundant_candidate"));
    const auto leaky = with_column(*table, "east_mean", [&](std::size_t row) {
        return exact_text(table->column(row % 5 == 0 ? "east_mean" : "response").numbers[row] + 0.05);
    });
    EXPECT_THAT(codes(prepared(leaky).warnings), Contains("in_sample_candidate"));
    std::vector<std::string> many;
    for (std::size_t j = 0; j <= limits::candidates; ++j) many.push_back(fmt::format("c{}=u", j));
    EXPECT_THAT(refusal([&] { prepared(table, many); }), HasSubstr("the limit is 31"));
}

TEST(Candidates, OnlyOneThatIsBackwardsEverywhereIsCalledReversed) {
    const auto table = table_of(two_halves_csv(400));
    for (const double right_up_to : {0.0, 0.5}) {
        const auto turned = with_column(*table, "w", [&](std::size_t row) {
            const double truth = table->column("response").numbers[row] + table->column("u").numbers[row];
            return exact_text(table->column("x").numbers[row] < right_up_to ? truth / 4 : -truth);
        });
        EXPECT_EQ(std::ranges::count(codes(prepared(turned, {"w=w"}).warnings), "reversed_candidate"),
                  right_up_to == 0 ? 1 : 0);
    }
}

TEST(Candidates, APoorOneWithAHugeVarianceIsNotTakenToHaveSeenItsRows) {
    const auto table = derived(table_of(two_halves_csv(200)), "wide", "u", [](double) { return 100; });
    EXPECT_THAT(codes(prepared(table, {"w=west_mean:wide"}, {.response = "response"}).warnings),
                Not(Contains("in_sample_candidate")));
}

TEST(Candidates, TablesAreJoinedByIdOrPlaceNeverByPosition) {
    const Scratch folder;
    const auto table = table_of(two_halves_csv(40));
    std::string csv = "id,x,y,far_mean,far_var\n99999,5,5,1,1\n";
    for (std::size_t row = 40; row-- > 1;)
        csv += fmt::format("{},{},{},{},0.5\n", table->column("id").text(row), table->column("x").text(row),
                           table->column("y").text(row), table->column("u").text(row));
    const std::string path = folder.write("other.csv", csv);
    for (const char* option : {"", ":join=place"}) {
        const Dataset data = prepared(table, {"far=" + path + option});
        EXPECT_EQ(data.candidates[0].mean[17], table->column("u").numbers[17]);
        EXPECT_EQ(data.roles[0], Role::skipped);
        EXPECT_THAT(data.warnings.at(0).message,
                    HasSubstr("1 row of the data found no match in other.csv, and 1 row of that file"));
    }
    EXPECT_THAT(refusal([&] { prepared(table, {"far=" + path}, {.response = "response"}); }), HasSubstr("--id"));
    EXPECT_THAT(refusal([&] { prepared(table, {"far=" + folder.write("twice.csv", csv + "00007,0,0,3,1\n")}); }),
                HasSubstr("the ID \"00007\" is repeated"));
}

TEST(Guesses, TheExamplesOpenReadyToRun) {
    for (const auto& [file, response] : {std::pair{"ames.csv", "log_price"},
                                         {"garages.csv", "attached"},
                                         {"two_regions.csv", "response"},
                                         {"meuse/samples.shp", "log_zinc"}}) {
        EXPECT_EQ(guess_settings(read_table(source_file("resources/examples/") + file)).response, response);
    }
}

TEST(Guesses, EveryCandidateCountsAlikeInFindingTheResponse) {
    // One column is the mean of the three candidates, and the other leans towards the last.
    Random random(1);
    std::string csv = "x,y,leaning,even,a_mean,b_mean,c_mean";
    for (std::size_t row = 0; row < 50; ++row) {
        const std::array m{random.normal(), random.normal(), random.normal()};
        csv += fmt::format("\n{0},{0},{1},{2},{3},{4},{5}", row, (m[0] + m[1] + 2 * m[2]) / 4, (m[0] + m[1] + m[2]) / 3,
                           m[0], m[1], m[2]);
    }
    EXPECT_EQ(guess_settings(*table_of(csv)).response, "even");
}

TEST(Guesses, CovariatesLeaveOutTheResponsesTwinAndTheCandidates) {
    const auto table = std::make_shared<Table>(read_table(source_file("resources/examples/ames.csv")));
    EXPECT_THAT(preview(table, guess_settings(*table)).covariates,
                ElementsAre("area", "lot", "built", "remodeled", "basement", "garage", "fireplaces", "hood"));
}

TEST(DenseSites, AreCountedBeforeAnyModelIsBuilt) {
    const auto table = table_of(two_halves_csv(2 * limits::dense_sites));
    Settings settings = halves_settings();
    settings.engine.neighbours = all_neighbours;
    EXPECT_THAT(refusal([&] { prepare(*table, settings); }), HasSubstr("dense Gaussian process takes at most"));
    EXPECT_THAT(refusal([&] { choose(*table, settings); }), HasSubstr("dense Gaussian process takes at most"));
}

}  // namespace
}  // namespace bsps::test
