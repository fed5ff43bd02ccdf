#include <nlohmann/json.hpp>

#include "core/base/random.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using nlohmann::json;
using testing::AllOf;

class Automatic : public testing::Test {
protected:
    /// A smooth map plus a covariate, through `response`. The held-out rows go through `held_out` too.
    void write(const std::function<double(double)>& response,
               const std::function<double(double)>& held_out = std::identity()) {
        Random random(3);
        std::string csv = "id,x,y,response,u,split";
        for (int row = 0; row < 130; ++row) {
            const double x = random.uniform();
            const double y = random.uniform();
            const double u = random.normal();
            const double value = response(std::sin(5 * x) * std::cos(4 * y) + 0.5 * u + 0.1 * random.normal());
            csv += fmt::format("\n{},{},{},{},{},{}", row, x, y, row % 4 == 0 ? held_out(value) : value, u,
                               row % 4 == 0 ? "test" : "train");
        }
        folder.write("data.csv", csv);
    }

    /// Thirty stations on twelve days, each of which has a slope of its own from west to east.
    void write_stations() {
        Random random(5);
        std::string csv = "x,y,station,date,response";
        for (int day = 10; day < 22; ++day) {
            for (int station = 0; station < 30; ++station) {
                const double x = std::fmod(0.618 * station, 1);
                csv += fmt::format("\n{},{},s{},2021-03-{},{}", x, station / 30.0, station, day,
                                   (day % 2 == 0 ? 4 : -4) * x + day - 15 + 0.1 * random.normal());
            }
        }
        folder.write("data.csv", csv);
    }

    json fit(const std::string& options) {
        return json::parse(
            folder.must("bsps fit data.csv --response response --json --overwrite --out p.gpkg " + options));
    }
    std::vector<double> exported(const std::string& column) {
        folder.must("bsps export p.gpkg --overwrite --points p.csv");
        return read_table(folder / "p.csv").column(column).numbers;
    }
    std::vector<double> cells(const std::string& options) {
        folder.must("bsps predict p.gpkg --overwrite --out m.tif " + options);
        const RasterSource raster(folder / "m.tif");
        return raster.read(0, raster.grid().whole());
    }
    static std::string words(const json& summary) {
        std::string result;
        for (const std::string word : summary["chosen"]) result += " " + word;
        return result;
    }

    Scratch folder;
};

TEST_F(Automatic, WhatWasChosenRepeatsTheRunAndIgnoresTheHeldOutResponses) {
    const auto skewed = [](double value) { return std::exp(1.5 * value); };
    write(skewed);
    const json summary = fit("--auto --test split=test");
    EXPECT_THAT(words(summary),
                AllOf(HasSubstr("--transform log"), HasSubstr("kriging=kriging:u "), HasSubstr("--priors stacking")));
    EXPECT_EQ(summary["reasons"].size(), summary["chosen"].size() / 2);
    const std::vector<double> upper = exported("upper");
    EXPECT_GT(correlation(exported("predicted"), exported("observed")), 0.9);
    EXPECT_EQ(fit("--test split=test --threads 1" + words(summary))["scores"], summary["scores"]);
    write(skewed, [](double value) { return -100 / value; });
    EXPECT_EQ(fit("--auto --test split=test")["chosen"], summary["chosen"]);
    EXPECT_EQ(exported("upper"), upper);
    EXPECT_THAT(fit("--auto --test split=test --refit")["warnings"].dump(), HasSubstr("the chosen family cannot have"));
}

TEST_F(Automatic, TheFamilyFollowsTheDataAndWhatTheUserGaveStands) {
    write([](double value) { return std::max(value, 0.0); });
    EXPECT_EQ(fit("--auto --using none")["family"], "amount");
    EXPECT_GE(std::ranges::min(exported("lower")), 0);
    const std::string chosen =
        words(fit("--auto --using none --family gaussian --cross-fit blocks --kernel matern32 --method vb"));
    for (const char* word : {"family", "cross-fit", "kernel", "method", ":u"})
        EXPECT_THAT(chosen, Not(HasSubstr(word)));
    write([](double value) { return value > 0 ? 1 : 0; });
    EXPECT_GT(fit("--auto --test split=test --method vb")["scores"]["bsps"]["auc"], 0.8);
    EXPECT_THAT(folder.run("bsps fit data.csv --response response --auto --using response --out q.gpkg").err,
                HasSubstr("its own covariates"));
}

TEST_F(Automatic, TheTablesOwnPredictionsJoinInUnlessTheyAreOfSomethingElse) {
    folder.write("data.csv", two_halves_csv(60));
    EXPECT_THAT(words(fit("--auto --method vb")), HasSubstr("--candidate west="));
    folder.must("awk -F, -v OFS=, 'NR > 1 { $9 += 500 } 1' data.csv > moved.csv; mv moved.csv data.csv");
    EXPECT_THAT(words(fit("--auto --method vb")),
                AllOf(HasSubstr("--candidate east="), Not(HasSubstr("--candidate west"))));
}

/// The covariate has such long tails that only its ranks are of use, which is all that trees see.
TEST_F(Automatic, TreesJoinWhereKrigingFailsAndOnlyThen) {
    const auto partner_for = [&](double slope) {
        Random random(8);
        std::string csv = "x,y,response,u";
        for (int row = 0; row < 300; ++row) {
            const double x = random.uniform();
            const double y = random.uniform();
            const double z = 2 * random.uniform() - 1;
            const double response = std::sin(5 * x) * std::cos(4 * y) + slope * z + 0.05 * random.normal();
            csv += fmt::format("\n{},{},{},{}", x, y, response, std::sinh(20 * z));
        }
        folder.write("data.csv", csv);
        const json summary = fit("--auto --method vb");
        for (const json& decision : summary["decisions"]) {
            if (decision["rule"] != "--model" || decision["statistic"].is_null()) continue;
            EXPECT_DOUBLE_EQ(decision["threshold"], 1.0 / 300);
            return std::pair(decision["outcome"].get<std::string>(), decision["statistic"].get<double>());
        }
        return std::pair(std::string(), missing);
    };
    const auto [with_effect, gain] = partner_for(3);
    EXPECT_THAT(with_effect, testing::AnyOf(HasSubstr("boosted"), HasSubstr("forest"), HasSubstr("neighbours")));
    EXPECT_GT(gain, 0.3);
    const auto [without, none] = partner_for(0);
    EXPECT_EQ(without, "idw=idw");
    EXPECT_LT(none, 1.0 / 300);
}

TEST_F(Automatic, ValidationChoosesWithinEachFold) {
    write(std::identity());
    const json result = json::parse(
        folder.must("bsps validate data.csv --response response --auto --method vb --scheme random --folds 2 --json"));
    EXPECT_EQ(result["candidates"][0], "kriging");
    EXPECT_LT(result["scores"]["bsps"]["mse"], 0.1);
}

TEST_F(Automatic, DatesAreMappedOneByOneAndPlacesHeldOutWhole) {
    write_stations();
    const json summary = fit("--auto --time date --holdout 0.2");
    EXPECT_THAT(words(summary), Not(HasSubstr("station")));
    EXPECT_EQ(summary["sites"], 24);
    EXPECT_EQ(summary["rows"]["test"], 72);
    EXPECT_LT(summary["scores"]["bsps"]["mse"], 0.05);
    const std::string strip = "--cell 0.25 --extent 0.25,0.5,0.75,0.75 --at date=";
    EXPECT_LT(largest_gap(cells(strip + "2021-03-12"), {4 * 0.375 - 3, 4 * 0.625 - 3}), 0.25);
    EXPECT_LT(largest_gap(cells(strip + "'13 March 2021'"), {-4 * 0.375 - 2, -4 * 0.625 - 2}), 0.25);
    const auto complaint = [&](const std::string& options) {
        return folder.run("bsps predict p.gpkg --overwrite --out m.tif --cell 0.2 " + options).err;
    };
    EXPECT_THAT(complaint(""), HasSubstr("This is for 2021-03-21, the last date"));
    EXPECT_THAT(complaint("--at date=soon"), HasSubstr("takes a date"));
    EXPECT_THAT(complaint("--at day=2021-03-12"), HasSubstr("does not read \"day\""));
    // A year on, only the mean of the dates is left: no slope, and a level of 0.5.
    EXPECT_LT(largest_gap(cells(strip + "2022-03-12"), {0.5, 0.5}), 0.5);
}

TEST_F(Automatic, ARasterNeedsOnlyPointsAndIsEmptyFarFromThem) {
    write(std::identity());
    fit("--auto --method vb");
    const std::vector<double> values = cells("--cell 1 --extent 0,0,4,1 --at u=2");
    folder.write("new.csv", "x,y\n0.5,0.5\n");
    folder.must("bsps predict p.gpkg new.csv --at u=2 --out n.csv");
    EXPECT_NEAR(values[0], read_table(folder / "n.csv").column("predicted").numbers[0], 1e-5);
    EXPECT_NEAR(values[0], std::sin(2.5) * std::cos(2) + 1, 0.3);
    EXPECT_TRUE(std::isnan(values[3]));
}

TEST_F(Automatic, NoKindStraysFarBeyondTheSamplesAndEachIsSavedWhole) {
    write([](double value) { return std::exp(2 * value); });
    std::string models;
    for (const char* kind : {"gam", "quadratic", "kriging", "idw", "neighbours", "spatial_forest", "mixture"})
        models += fmt::format(" --model {0}={0}:u,@xy", kind);
    fit("--transform log --method vb --cross-fit rows --test split=test" + models);
    const std::vector<double> predicted = exported("predicted");
    const double largest = std::ranges::max(exported("observed"));
    folder.must(
        "echo 999,3,-2,1,40,test >> far.csv; (cat data.csv; echo; cat far.csv) > new.csv; bsps predict p.gpkg new.csv "
        "--out n.csv");
    const Table again = read_table(folder / "n.csv");
    EXPECT_DOUBLE_EQ(again.column("predicted").numbers[4], predicted[4]);
    for (const Column& column : again.columns) {
        if (column.name.ends_with("_mean")) {
            EXPECT_LT(std::exp(column.numbers.back()), 1.3 * largest) << column.name;
        }
    }
}

TEST_F(Automatic, BackgroundPointsAreDrawnWhereTheRastersHaveValues) {
    // The raster rises to the east, and lacks its northern row. Records grow denser to the east.
    folder.write(
        "east.asc",
        "ncols 4\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9\n-9 -9 -9 -9\n1 2 3 4\n1 2 3 4\n");
    Random random(1);
    std::string csv = "x,y,height";
    for (int row = 0; row < 150; ++row)
        csv += fmt::format("\n{},{},{}", 4 * std::cbrt(random.uniform()), 2 * random.uniform(), row % 7);
    folder.write("data.csv", csv);
    const json summary =
        fit("--family presence --covariate east=east.asc --background 600 --auto --holdout 0.3 --method vb");
    EXPECT_EQ(summary["rows"]["read"], 750);
    EXPECT_THAT(words(summary), Not(HasSubstr("height")));
    EXPECT_NEAR(summary["scores"]["bsps"]["auc"], 0.75, 0.08);  // that of x itself
    EXPECT_GT(summary["scores"]["bsps"]["boyce"], 0.6);
    const std::vector<double> x = exported("x");
    EXPECT_NEAR(mean(std::span(x).subspan(150)), 2, 0.15);
    EXPECT_LT(std::ranges::max(exported("y")), 2);

    folder.write("west.geojson", R"({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [0, 1], [0, 0]]]})");
    fit("--crs EPSG:4326 --background 200 --boundary west.geojson --model a=linear:@xy --method vb");
    EXPECT_NEAR(mean(select(exported("x"), {160, 170, 180, 190, 200, 210, 220, 230})), 1.0 / 3, 0.25);
    const std::string start = "bsps fit data.csv --response response --out q.gpkg --background 50 ";
    EXPECT_THAT(folder.run(start + "--auto").err, HasSubstr("need an area"));
    EXPECT_THAT(folder.run(start + "--covariate east=east.asc --model a=linear:height").err,
                HasSubstr("background points lack"));
}

}  // namespace
}  // namespace bsps::test
