#include <nlohmann/json.hpp>

#include "core/base/random.h"
#include "core/io/raster/cube_writer.h"
#include "core/io/raster/raster_reader.h"
#include "tests/support/dated_design.h"

namespace bsps::test {
namespace {

using nlohmann::json;
using testing::AllOf;

/// A product on a grid of 4 × 4 cells of a kilometre, for ten days. Gauges at the cells' centres read it, plus a level
/// of the day's own, from its third day on. So a match by position would be wrong.
class Cubes : public testing::Test {
protected:
    static constexpr std::size_t days = 10;

    static double product(std::size_t day, std::size_t cell) {
        return 20 + static_cast<double>((day + 1) * (cell + 3) % 17);
    }
    static double truth(std::size_t day, std::size_t cell) { return product(day, cell) + (day % 2 == 0 ? 2 : -1); }

    void SetUp() override {
        Random random(4);
        std::string csv = "x,y,date,response";
        folder.must("mkdir slices folder");
        for (std::size_t day = 0; day < days; ++day) {
            std::string grid = "ncols 4\nnrows 4\nxllcorner 500000\nyllcorner 5000000\ncellsize 1000\n";
            for (std::size_t cell = 0; cell < 16; ++cell) {
                grid += fmt::format("{:.1f} ", product(day, cell));
                if (day >= 2 && cell != unread_cell)
                    csv += fmt::format("\n{},{},{},{}", 500'500 + cell % 4 * 1000, 5'003'500 - cell / 4 * 1000,
                                       design_date(day), truth(day, cell) + 0.05 * random.normal());
            }
            folder.write(fmt::format("slices/{}.asc", day), grid);
        }
        folder.write("data.csv", csv);
    }

    /// `own` gives the XML that a day's band has besides its source.
    void translate(const std::string& file, const std::string& shared,
                   const std::function<std::string(std::size_t)>& own) const {
        std::string xml = R"(<VRTDataset rasterXSize="4" rasterYSize="4"><SRS>EPSG:32633</SRS>)"
                          "<GeoTransform>500000,1000,0,5004000,0,-1000</GeoTransform>" +
                          shared;
        for (std::size_t day = 0; day < days; ++day)
            xml += fmt::format(R"(<VRTRasterBand dataType="Float32" band="{}">{}<SimpleSource>)"
                               "<SourceFilename>slices/{}.asc</SourceFilename></SimpleSource></VRTRasterBand>",
                               day + 1, own(day), day);
        folder.write("cube.vrt", xml + "</VRTDataset>");
        folder.must("gdal_translate -q cube.vrt " + file);
    }
    void write_netcdf(const std::string& units, const std::string& calendar) const {
        const auto item = [](const char* key, const std::string& value) {
            return fmt::format(R"(<MDI key="{}">{}</MDI>)", key, value);
        };
        const std::string axis = item("NETCDF_DIM_EXTRA", "{time}") + item("NETCDF_DIM_time_DEF", "{10,6}") +
                                 item("NETCDF_DIM_time_VALUES", "{366,367,368,369,370,371,372,373,374,375}") +
                                 item("time#units", units) + item("time#calendar", calendar);
        translate("cube.nc", "<Metadata>" + axis + "</Metadata>", [&](std::size_t day) {
            return "<Metadata>" + item("NETCDF_VARNAME", "rain") + item("NETCDF_DIM_time", std::to_string(366 + day)) +
                   "</Metadata>";
        });
    }
    void write_stack(const std::function<std::string(std::size_t)>& date = design_date) const {
        translate("stack.tif", "", [&](std::size_t day) { return "<Description>" + date(day) + "</Description>"; });
    }

    static std::string fitting(const std::string& cube, const std::string& more = "--time date") {
        return "bsps fit data.csv --response response --crs EPSG:32633 --method vb --json --overwrite --out p.gpkg "
               "--candidate product=" +
               cube + " " + more;
    }
    double at_unread_cell(const std::string& file, std::size_t band) const {
        return std::stod(
            folder.must(fmt::format("gdallocationinfo -valonly -b {} -geoloc {} 501500 5002500", band, file)));
    }

    static constexpr std::size_t unread_cell = 5;
    Scratch folder;
};

TEST_F(Cubes, EachKindIsOneCandidateThatIsMatchedByDate) {
    write_netcdf("days since 2020-01-01", "standard");
    write_stack();
    for (std::size_t day = 0; day < days; ++day)
        folder.must(fmt::format("gdal_translate -q -b {} stack.tif folder/rain_{}.tif", day + 1, design_date(day)));
    std::vector<double> predicted;
    for (const char* cube : {"cube.nc", "stack.tif", "folder"}) {
        EXPECT_EQ(json::parse(folder.must(fitting(cube)))["candidates"], json::array({"product"}));
        folder.must("bsps predict p.gpkg --when 2021-01-05 --overwrite --out day.tif");
        predicted.push_back(at_unread_cell("day.tif", 1));
    }
    EXPECT_NEAR(predicted[0], truth(4, unread_cell), 0.3);
    EXPECT_THAT(predicted, testing::Each(predicted[0]));
    EXPECT_THAT(folder.must("gdalinfo day.tif"), HasSubstr("DATE=2021-01-05"));
}

TEST_F(Cubes, ARangeGivesACubeOrDatedBandsOrATotal) {
    write_stack();
    folder.must(fitting("stack.tif"));
    const std::string range = "bsps predict p.gpkg --when 2021-01-04..2021-01-06 --out ";
    folder.must(range + "days.nc; " + range + "days.tif; " + range + "sum.tif --sum; " + range + "mean.tif --mean");
    EXPECT_THAT(folder.must("gdalinfo NETCDF:days.nc:upper"),
                AllOf(HasSubstr("NETCDF_DIM_time_VALUES={18631,18632,18633}"), HasSubstr("days since 1970-01-01")));
    EXPECT_THAT(RasterSource(folder / "days.tif").band_names(), ElementsAre("2021-01-04", "2021-01-05", "2021-01-06"));
    double total = 0;
    for (std::size_t band = 1; band <= 3; ++band) {
        const double value = at_unread_cell("NETCDF:days.nc:predicted", band);
        EXPECT_NEAR(value, truth(band + 2, unread_cell), 0.3);
        EXPECT_EQ(at_unread_cell("days.tif", band), value);
        total += value;
    }
    EXPECT_NEAR(at_unread_cell("sum.tif", 1), total, 1e-3);
    EXPECT_NEAR(at_unread_cell("mean.tif", 1), total / 3, 1e-3);
    EXPECT_LT(at_unread_cell("sum.tif", 3), total);
    EXPECT_GT(at_unread_cell("sum.tif", 4), total);
    EXPECT_THAT(folder.must("gdalinfo sum.tif"), HasSubstr("DATE=total of 2021-01-04 to 2021-01-06"));
}

TEST_F(Cubes, ACubeThatIsTooLargeToCacheIsWrittenWhole) {
    const Grid grid = RasterSource(folder / "slices/0.asc").grid();
    constexpr std::size_t slices = 40;
    CubeDates dates{.axis = {DateUnit::number}};
    for (std::size_t slice = 0; slice < slices; ++slice) dates.dates.push_back(slice);
    Grid fine = grid;
    fine.rows = fine.columns = 100;
    const auto source = [](std::size_t slice, const Tile& tile, const Job&) {
        std::vector<float> cells(2 * tile.size(), slice);
        std::fill(cells.begin() + tile.size(), cells.end(), 100 + slice);
        return cells;
    };
    StagedFile file(folder / "large.nc");
    bsps::write_netcdf(file, fine, {}, dates, {{.name = "first"}, {.name = "second"}}, source, {});
    file.commit();
    std::string expected;
    for (std::size_t slice = 0; slice < slices; ++slice) expected += fmt::format("{}\n", 100 + slice);
    EXPECT_EQ(folder.must("gdallocationinfo -valonly NETCDF:large.nc:second 99 99"), expected);
}

TEST_F(Cubes, ADateThatTheProductLacksDropsNoRow) {
    write_stack([](std::size_t day) { return design_date(day == 5 ? 20 : day); });
    const Scratch::Outcome outcome = folder.run(fitting("stack.tif"));
    EXPECT_EQ(json::parse(outcome.out)["rows"]["train"], 120);
    EXPECT_THAT(outcome.err + outcome.out, HasSubstr("lacks 1 of the rows' 8 dates, such as 2021-01-06"));
}

TEST_F(Cubes, FaultsNameTheirCause) {
    const auto fault = [&](const std::string& command) {
        const Scratch::Outcome outcome = folder.run(command);
        EXPECT_EQ(outcome.status, 1) << command;
        return outcome.err;
    };
    write_netcdf("days since 1990-01-01", "standard");
    EXPECT_THAT(fault(fitting("cube.nc")), AllOf(HasSubstr("none of the rows' dates"), HasSubstr("1991-01-02")));
    write_netcdf("days since 2020-01-01", "martian");
    EXPECT_THAT(fault(fitting("cube.nc")), HasSubstr("the calendar \"martian\""));
    write_stack([](std::size_t day) { return design_date(day == 5 ? 4 : day); });
    EXPECT_THAT(fault(fitting("stack.tif")), HasSubstr("two slices for the date 2021-01-05: band 5 and band 6"));
    write_stack();
    EXPECT_THAT(folder.run(fitting("stack.tif", "")).err, AllOf(HasSubstr("has dates"), HasSubstr("--time")));
}

TEST_F(Cubes, TheLastDatesCanBeHeldOutOnceOrInTurn) {
    write_stack();
    const json summary = json::parse(folder.must(fitting("stack.tif", "--time date --holdout-dates 2")));
    EXPECT_EQ(summary["rows"]["test"], 30);
    EXPECT_EQ(summary["verdicts"]["tested_on"], "later_dates");
    // No forecast can know the level of its day, which is 1.5 from the mean of the levels.
    EXPECT_GT(summary["scores"]["bsps"]["mse"], 1);
    const json forward = json::parse(
        folder.must("bsps validate data.csv --response response --crs EPSG:32633 --method vb --json --time date "
                    "--candidate product=stack.tif --scheme forward --folds 2"));
    EXPECT_NEAR(forward["scores"]["bsps"]["mse"], 3, 2);
}

}  // namespace
}  // namespace bsps::test
