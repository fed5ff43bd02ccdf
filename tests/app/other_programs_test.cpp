#include <nlohmann/json.hpp>

#include "core/base/random.h"
#include "core/base/text.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "core/io/vector/shapes.h"
#include "tests/support/support.h"

// Inputs as other programs write them, and outputs as they expect them.
namespace bsps::test {
namespace {

class OtherPrograms : public testing::Test {
protected:
    /// Returns what it says, of 60 places in this box.
    std::string fit_in(const Extent& box, const std::string& options) const {
        Random random(3);
        std::string csv = "x,y,response";
        for (int row = 0; row < 60; ++row) {
            const double across = random.uniform();
            csv +=
                fmt::format("\n{},{},{}", box.west + across * box.width(), box.south + random.uniform() * box.height(),
                            across + 0.3 * random.normal() > 0.5 ? 1 : 0);
        }
        folder.write("data.csv", csv);
        return folder.must(
            "bsps fit data.csv --response response --model near=idw --method vb --overwrite --out p.gpkg 2>&1 " +
            options);
    }
    void write_shape(const std::string& name, const std::string& type, const std::string& coordinates) const {
        folder.write(name, fmt::format(R"({{"type": "{}", "coordinates": {}}})", type, coordinates));
    }

    const std::string clockwise = "[[5, 50], [5, 51], [6, 51], [6, 50], [5, 50]]";
    Scratch folder;
};

TEST_F(OtherPrograms, OverviewsOfCodesHoldOnlyCodes) {
    fit_in({0, 0, 1, 0.1}, "");
    folder.must(
        "bsps predict p.gpkg --cutoff 0.5 --cell 0.0015 --out map.tif; gdal_translate -q -ovr 0 map.tif half.tif");
    EXPECT_THAT(folder.must("gdalinfo map.tif"), HasSubstr("LAYOUT=COG"));
    const RasterSource half(folder / "half.tif");
    ASSERT_LT(half.grid().columns, 512);
    const auto values_of = [&](const char* name) {
        const std::vector<std::string> names = RasterSource(folder / "map.tif").band_names();
        const std::size_t band = std::ranges::find(names, name) - names.begin();
        return distinct_values(half.read(band, half.grid().whole()));
    };
    EXPECT_THAT(values_of("present"), ElementsAre(0, 1));
    EXPECT_GT(values_of("predicted").size(), 1000);
}

TEST_F(OtherPrograms, OuterRingsOfGeojsonRunAnticlockwise) {
    fit_in({5, 50, 6, 51}, "--crs EPSG:4326");
    write_shape("area.geojson", "Polygon", "[" + clockwise + "]");
    folder.must("bsps areas p.gpkg --by area.geojson --out means.geojson");
    const auto ring =
        nlohmann::json::parse(contents_of(folder / "means.geojson"))["features"][0]["geometry"]["coordinates"][0][0];
    double twice_the_area = 0;
    for (std::size_t k = 1; k < ring.size(); ++k)
        twice_the_area += ring[k - 1][0].get<double>() * ring[k][1].get<double>() -
                          ring[k][0].get<double>() * ring[k - 1][1].get<double>();
    EXPECT_NEAR(twice_the_area, 2, 1e-6);
}

TEST_F(OtherPrograms, AClosedLineIsABoundary) {
    fit_in({5, 50, 7, 52}, "--crs EPSG:4326");
    write_shape("lake.geojson", "Polygon", "[" + clockwise + "]");
    write_shape("shore.geojson", "LineString", clockwise);
    folder.must(
        "for name in lake shore; do bsps predict p.gpkg --cell 0.1 --boundary $name.geojson --out $name.tif; done");
    EXPECT_TRUE(contents_of(folder / "lake.tif") == contents_of(folder / "shore.tif"));
}

TEST_F(OtherPrograms, AMapOfTheGlobeHoldsEachPlaceOnce) {
    for (const double west : {0, -180}) {
        fit_in({west, -90, west + 360, 90}, "--crs EPSG:4326");
        folder.must("bsps predict p.gpkg --cell 5 --overwrite --out map.tif");
        const Extent extent = RasterSource(folder / "map.tif").grid().extent();
        EXPECT_EQ(extent.width(), 360);
        EXPECT_GE(extent.south, -90);
        EXPECT_LE(extent.north, 90);
    }
}

TEST_F(OtherPrograms, PlainCoordinatesThatCouldBeDegreesAreQuestioned) {
    EXPECT_THAT(fit_in({-98, 30, -96, 32}, ""), HasSubstr("EPSG:4326"));
    EXPECT_THAT(fit_in({-98, 30, -96, 32}, "--crs none"), Not(HasSubstr("EPSG:4326")));
    EXPECT_THAT(fit_in({0, 0, 50, 50}, ""), Not(HasSubstr("EPSG:4326")));
}

TEST(Readable, ARangeKeepsTheDigitsThatTellItsEndsApart) {
    EXPECT_EQ(readable(2011, digits_for_range(2011, 2019)), "2,011");
    EXPECT_EQ(readable(101.3256, digits_for_range(101.3, 101.4)), "101.326");
    EXPECT_EQ(readable(1839.4, digits_for_range(113, 1839.4)), "1,840");
}

TEST_F(OtherPrograms, AGeodatabaseWithANewFieldTypeIsNotTakenForEmpty) {
    folder.write("wells.csv", "x,y,Q\n1,2,3\n2,3,4\n");
    const std::string convert =
        "ogr2ogr -f OpenFileGDB -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo AUTODETECT_TYPE=YES ";
    folder.must(convert + "a.gdb wells.csv");
    // In the first table of the user's: a name of one letter, no alias, and the type 1. Type 99 is known to no GDAL.
    std::string bytes = contents_of(folder / "a.gdb/a00000009.gdbtable");
    const std::size_t field = bytes.find(std::string("\1Q\0\0\1", 5));
    ASSERT_NE(field, std::string::npos);
    bytes[field + 4] = 99;
    const std::string whole = contents_of(folder / "a.gdb/a00000009.gdbtable");
    folder.write("a.gdb/a00000009.gdbtable", bytes);
    EXPECT_THAT(refusal([&] { read_table(folder / "a.gdb"); }), AllOf(HasSubstr("\"wells\""), HasSubstr("field type")));
    EXPECT_THAT(refusal([&] { read_shapes(folder / "a.gdb"); }), HasSubstr("field type"));

    folder.write("a.gdb/a00000009.gdbtable", whole);
    folder.must(convert + "-update -nln springs a.gdb wells.csv");
    folder.write("a.gdb/a00000009.gdbtable", bytes);
    const Table other = read_table(folder / "a.gdb");
    EXPECT_EQ(other.options.layer, "springs");
    EXPECT_THAT(other.notices.at(0).message, HasSubstr("\"wells\""));
    EXPECT_TRUE(read_table(folder / "a.gdb", {.layer = "springs"}).notices.empty());
}

TEST_F(OtherPrograms, ExcelGetsAByteOrderMarkOnlyIfItIsAskedFor) {
    fit_in({5, 50, 6, 51}, "--crs EPSG:4326");
    write_shape("area.geojson", "Polygon", "[" + clockwise + "]");
    for (const std::string command :
         {"export p.gpkg --points", "predict p.gpkg data.csv --out", "areas p.gpkg --by area.geojson --out"}) {
        folder.must(fmt::format("bsps {0} plain.csv --overwrite; bsps {0} marked.csv --overwrite --bom", command));
        EXPECT_EQ(contents_of(folder / "marked.csv"), "\xEF\xBB\xBF" + contents_of(folder / "plain.csv")) << command;
    }
    EXPECT_THAT(folder.run("bsps export p.gpkg --points a.gpkg --bom").err, HasSubstr("for CSV files only"));
    EXPECT_THAT(folder.files(), ElementsAre("area.geojson", "data.csv", "marked.csv", "p.gpkg", "plain.csv"));
}

TEST_F(OtherPrograms, MaxentsRecordsAreNamedByTheirSpecies) {
    std::string csv = "species,x,y";
    for (int row = 0; row < 40; ++row)
        csv += fmt::format("\nParus major,{},{}", 5.1 + 0.01 * row, 50.1 + 0.1 * (row % 7));
    folder.write("records.csv", csv);
    write_shape("area.geojson", "Polygon", "[" + clockwise + "]");
    folder.must(
        "bsps fit records.csv --crs EPSG:4326 --response species --family presence --boundary area.geojson "
        "--background 200 --model near=idw --method vb --out p.gpkg; bsps export p.gpkg --points points.csv");
    const std::vector<double> observed = read_table(folder / "points.csv").column("observed").numbers;
    EXPECT_EQ(std::ranges::count(observed, 1), 40);
    EXPECT_EQ(std::ranges::count(observed, 0), 200);
}

}  // namespace
}  // namespace bsps::test
