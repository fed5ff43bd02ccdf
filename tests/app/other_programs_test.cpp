#include <nlohmann/json.hpp>

#include "core/base/random.h"
#include "core/base/text.h"
#include "core/io/raster/raster_reader.h"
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

}  // namespace
}  // namespace bsps::test
