#include <nlohmann/json.hpp>

#include "core/base/random.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using nlohmann::json;

double hills(double x, double y) {
    return 2 * std::sin(11 * x + 1) * std::cos(9 * y) + std::sin(17 * (x - y));
}

class WholeMap : public testing::Test {
protected:
    /// Scattered over the unit square. `cells` gives what follows x and y in a row.
    void write(const std::string& names, std::size_t rows, const std::function<std::string(double, double)>& cells) {
        std::string csv = "x,y," + names;
        for (std::size_t row = 0; row < rows; ++row) {
            const double x = random.uniform();
            const double y = random.uniform();
            csv += fmt::format("\n{},{},{}", x, y, cells(x, y));
        }
        folder.write("data.csv", csv);
    }
    json fit(const std::string& options) {
        return json::parse(
            folder.must("bsps fit data.csv --response value --crs none --json --overwrite --out p.gpkg " + options));
    }
    Table points(const std::string& rows = "") {
        if (!rows.empty()) folder.write("new.csv", rows);
        folder.must(rows.empty() ? "bsps export p.gpkg --overwrite --points p.csv"
                                 : "bsps predict p.gpkg new.csv --overwrite --out p.csv");
        return read_table(folder / "p.csv");
    }
    std::vector<double> cells(const std::string& options) {
        folder.must("bsps predict p.gpkg --overwrite --out m.tif " + options);
        const RasterSource raster(folder / "m.tif");
        return raster.read(0, raster.grid().whole());
    }

    Scratch folder;
    Random random{8};
};

TEST_F(WholeMap, ClustersStateTheErrorOfTheMapAndNotOfTheSamples) {
    std::string csv = "x,y,value";
    for (int cluster = 0; cluster < 12; ++cluster) {
        const Point centre{random.uniform(), random.uniform(), 0};
        for (int row = 0; row < 12; ++row) {
            const double x = centre[0] + 0.01 * random.normal();
            const double y = centre[1] + 0.01 * random.normal();
            csv += fmt::format("\n{},{},{}", x, y, hills(x, y) + 0.2 * random.normal());
        }
    }
    folder.write("data.csv", csv);
    const json summary = fit("--auto --boundary 'POLYGON((0 0,1 0,1 1,0 1,0 0))'");
    const std::vector<double> map = cells("--cell 0.05 --extent 0,0,1,1");
    ASSERT_EQ(map.size(), 400);
    double error = square(0.2);
    for (std::size_t k = 0; k < map.size(); ++k) {
        const std::size_t row = k / 20;
        error += square(map[k] - hills((k % 20 + 0.5) / 20, 1 - (row + 0.5) / 20)) / map.size();
    }
    EXPECT_GT(std::sqrt(error), 0.8);
    EXPECT_NEAR(summary["expected"]["rmse"].get<double>() / std::sqrt(error), 1, 0.3);
    EXPECT_EQ(summary["expected"]["over"], "cells");
    EXPECT_LT(summary["expected"]["tested"], 0.3);
    EXPECT_NE(summary["verdicts"]["calibrated"], "yes");
    EXPECT_THAT(folder.must("bsps summary p.gpkg"), HasSubstr("untested"));
    const std::string held_out =
        "--model k=kriging --method vb --holdout 0.25 --boundary 'POLYGON((0 0,1 0,1 1,0 1,0 0))'";
    EXPECT_LT(fit(held_out)["expected"]["tested"], 0.3);
    EXPECT_GT(fit(held_out + " --holdout-scheme matched")["expected"]["tested"], 0.5);
}

/// The responses crowd near 10 and 1,000, and have an sd near 400. A plain lognormal of their variance would give
/// thousands.
TEST_F(WholeMap, ALoggedResponseWithNoLongTailStatesNoAbsurdError) {
    write("value", 100, [&](double x, double y) {
        return fmt::format("{}", 100 * std::pow(10, std::tanh(2 * hills(x, y) + random.normal())));
    });
    const json summary =
        fit("--model k=kriging --cross-fit places --transform log --boundary 'POLYGON((0 0,3 0,3 3,0 3,0 0))'");
    EXPECT_THAT(summary["expected"]["rmse"].get<double>(), testing::AllOf(testing::Gt(300), testing::Lt(700)));
}

TEST_F(WholeMap, TheStudyAreaClipsEveryRasterAndOutlivesItsFile) {
    write("value", 60, [](double x, double y) { return fmt::format("{}", x + y); });
    folder.write("area.geojson", R"({"type": "Polygon", "coordinates": [[[0, 0], [2, 0], [0, 1.9], [0, 0]]]})");
    folder.must(
        "bsps fit data.csv --response value --crs EPSG:4326 --model k=kriging --method vb --boundary area.geojson "
        "--out p.gpkg; rm area.geojson");
    const std::vector<double> map = cells("--cell 0.5");
    ASSERT_EQ(map.size(), 20);  // the edge at x = 2 begins a fifth column
    EXPECT_EQ(std::ranges::count_if(map, [](double value) { return !std::isnan(value); }), 6);
    folder.must("bsps export p.gpkg --raster w.tif --cell 0.5");
    const RasterSource weights(folder / "w.tif");
    EXPECT_TRUE(std::isnan(weights.read(0, weights.grid().whole()).at(12)));
    EXPECT_THAT(
        folder.run("bsps fit data.csv --response value --auto --boundary 'POLYGON((0 0,1 1,0 0))' --out q.gpkg").err,
        HasSubstr("encloses no ground"));
}

TEST_F(WholeMap, EveryColumnIsUsedOrHasItsReason) {
    int row = 0;
    write("value,landcover,temp_mean,stray,same,spare", 70, [&](double, double) {
        const std::size_t code = random.below(4);
        const double warmth = random.normal();
        return fmt::format("{},{},{},{},1,{}", std::array{3, -2, 4, 0}.at(code) + warmth + 0.1 * random.normal(), code,
                           warmth, ++row == 9 ? "broken" : fmt::format("{}", random.normal()), random.normal());
    });
    const json summary = fit("--auto --method vb --without spare");
    EXPECT_EQ(summary["covariates"]["used"], json({"landcover", "temp_mean"}));
    EXPECT_THAT(summary["chosen"].dump(), HasSubstr("factor(landcover)"));
    const json& unused = summary["covariates"]["unused"];
    EXPECT_EQ(unused.size(), 6);
    EXPECT_THAT(unused["stray"], HasSubstr("Row 9"));
    EXPECT_THAT(unused["same"], HasSubstr("the same"));
    EXPECT_THAT(unused["spare"], HasSubstr("You left it out"));
    const Table beyond = points("x,y,landcover,temp_mean\n0.5,0.5,1,0\n0.5,0.5,1,9\n");
    EXPECT_NEAR(beyond.column("predicted").numbers[0], -2, 0.3);
    EXPECT_LT(beyond.column("extrapolation").numbers[0], 4);
    EXPECT_GE(beyond.column("extrapolation").numbers[1], 4);
}

TEST_F(WholeMap, ARastersBareCodesAreClasses) {
    folder.write("soil.asc", "ncols 4\nnrows 1\nxllcorner 0\nyllcorner 0\ndx 0.25\ndy 1\n1 2 3 4\n");
    write("value", 60, [&](double x, double) {
        return fmt::format("{}", std::array{3, -2, 4, 0}.at(4 * x) + 0.1 * random.normal());
    });
    EXPECT_THAT(fit("--auto --method vb --covariate soil=soil.asc")["chosen"].dump(), HasSubstr("factor(soil)"));
}

TEST_F(WholeMap, ACovariateWithNoRasterIsTypicalAndTheMapSaysSo) {
    int row = 0;
    write("value,size", 61, [&](double x, double) {
        const int size = row++ * 7 % 61;
        return fmt::format("{},{}", x + size / 10.0 - 2, size);
    });
    fit("--auto --method vb");
    const std::string strip = "--cell 0.5 --extent 0,0,1,0.5";
    EXPECT_LT(largest_gap(cells(strip), {1.25, 1.75}), 0.1);
    EXPECT_THAT(folder.must("gdalinfo m.tif"), HasSubstr("FIXED=size = 30"));
    EXPECT_THAT(folder.run("bsps predict p.gpkg --overwrite --out m.tif " + strip).err, HasSubstr("typical_values"));
    EXPECT_LT(largest_gap(cells(strip + " --at size=50"), {3.25, 3.75}), 0.15);
    fit("--model k=kriging:size --method vb");
    EXPECT_THAT(folder.run("bsps predict p.gpkg --overwrite --out m.tif " + strip).err, HasSubstr("--at typical"));
    EXPECT_EQ(cells(strip + " --at typical"), cells(strip + " --at size=30"));
}

TEST_F(WholeMap, APercentageKeepsItsBounds) {
    write("value", 80, [&](double x, double) {
        return fmt::format("{}", std::clamp(150 * x - 20 + 6 * random.normal(), 0.0, 100.0));
    });
    EXPECT_EQ(fit("--auto --units %")["model"]["bounds"], json({0, 100}));
    const Table fitted = points();
    EXPECT_EQ(std::ranges::min(fitted.column("lower").numbers), 0);
    EXPECT_EQ(std::ranges::max(fitted.column("upper").numbers), 100);
    EXPECT_THAT(folder.run("bsps fit data.csv --response value --auto --bounds 0,50 --out q.gpkg").err,
                HasSubstr("outside the bounds"));
}

TEST_F(WholeMap, RoughMeasurementsCountForLess) {
    write("value,sd", 100, [&](double x, double) {
        const double sd = random.uniform() < 0.7 ? 2 : 0.05;
        return fmt::format("{},{}", std::sin(6 * x) + sd * random.normal(), sd);
    });
    const auto error_with = [&](const std::string& options) {
        fit("--model k=kriging --cross-fit places " + options);
        std::vector<double> errors = cells("--cell 0.05 --extent 0,0.5,1,0.55");
        for (std::size_t k = 0; k < errors.size(); ++k) errors[k] = square(errors[k] - std::sin(6 * (k + 0.5) / 20));
        return std::sqrt(mean(errors));
    };
    EXPECT_LT(error_with("--error-sd sd"), error_with("") / 2);
}

TEST_F(WholeMap, DirectionsAndClassCodesAreNoResponse) {
    write("wind_direction,soil_class", 40,
          [&](double x, double) { return fmt::format("{},{}", 360 * x, random.below(5)); });
    const auto complaint = [&](const std::string& response) {
        return folder.run("bsps fit data.csv --auto --using none --out q.gpkg --response " + response).err;
    };
    EXPECT_THAT(complaint("wind_direction"), HasSubstr("sine and its cosine"));
    EXPECT_THAT(complaint("soil_class"), HasSubstr("column of yes or no"));
}

TEST_F(WholeMap, AGoodSynthesisIsNotSaidToLoseToItsKriging) {
    write("value", 200, [&](double x, double y) { return fmt::format("{}", hills(x, y) + 0.3 * random.normal()); });
    EXPECT_THAT(fit("--auto")["warnings"].dump(), Not(HasSubstr("worse_than_candidate")));
    EXPECT_GT(mean(points().column("weight_kriging").numbers), 0.8);
}

}  // namespace
}  // namespace bsps::test
