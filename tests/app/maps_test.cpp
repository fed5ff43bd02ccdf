#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// Samples behind the straight coast of the Landes, which runs near 1.3 degrees west. The response rises eastwards.
class CoastalMaps : public testing::Test {
protected:
    CoastalMaps() {
        Random random(1);
        std::string csv = "lon,lat,name,v";
        for (int row = 0; row < 50; ++row) {
            const double east = row < 5 ? 0 : 0.6 * random.uniform();
            const double latitude = row < 5 ? 44.1 + 0.05 * row : 43.9 + 0.4 * random.uniform();
            csv += fmt::format("\n{},{},<b>{},{}", east - 1.26, latitude, row, 100 * east + 5 * random.normal());
        }
        folder.write("data.csv", csv);
        folder.must(
            "bsps fit data.csv --response v --model '\"=1+1\"=kriging' --model '<b>=idw' --method vb --out a.gpkg");
    }

    std::string value_at(const std::string& raster, const std::string& place) const {
        return folder.must("gdallocationinfo -valonly -b 1 -wgs84 " + raster + " " + place);
    }

    Scratch folder;
};

TEST_F(CoastalMaps, RastersStopAtTheCoastAndSaySo) {
    const std::string layout = " --extent=-1.5,43.8,-0.5,44.4 --cell 0.01 ";
    EXPECT_THAT(folder.run("bsps predict a.gpkg --out cut.tif" + layout).err, HasSubstr("cut_at_coast"));
    EXPECT_THAT(folder.run("bsps predict a.gpkg --out whole.tif --clip none" + layout).err,
                Not(HasSubstr("cut_at_coast")));
    folder.must("bsps export a.gpkg --raster weights.tif" + layout);
    const std::string empty = value_at("whole.tif", "-1.49 43.81");
    EXPECT_EQ(value_at("cut.tif", "-1.315 44.29"), empty);
    EXPECT_EQ(value_at("weights.tif", "-1.315 44.29"), empty);
    EXPECT_NE(value_at("whole.tif", "-1.315 44.29"), empty);
    EXPECT_EQ(value_at("cut.tif", "-1.2 44.2"), value_at("whole.tif", "-1.2 44.2"));
}

TEST_F(CoastalMaps, ClassesAreValidPolygonsThatHoldTheirCells) {
    folder.must(R"sh(
        bsps predict a.gpkg --cell 0.005 --out v.tif --contours v.gpkg --breaks 10,30 --threshold 45
        ogr2ogr -f CSV classes.csv v.gpkg -dialect sqlite -sql "SELECT lower, upper, ST_IsValid(geom) AS valid FROM results"
        gdal_translate -q -b 1 v.tif burnt.tif
        gdal_rasterize -q -a upper -where "upper > 0" v.gpkg burnt.tif
        gdal_translate -q -b 1 -of XYZ v.tif v.xyz; gdal_translate -q -of XYZ burnt.tif burnt.xyz
        (echo v,upper; paste -d' ' v.xyz burnt.xyz | awk '$3 > -1000 && $3 < 45 && $3 !~ /nan/ { print $3 "," $6 }') > cells.csv)sh");
    const Table classes = read_table(folder / "classes.csv", {});
    EXPECT_THAT(classes.column("upper").numbers, ElementsAre(10, 30, 45, testing::IsNan()));
    EXPECT_THAT(classes.column("valid").numbers, testing::Each(1));
    const Table cells = read_table(folder / "cells.csv", {});
    ASSERT_GT(cells.rows(), 3000);
    for (std::size_t row = 0; row < cells.rows(); ++row) {
        const double value = cells.column("v").numbers[row];
        ASSERT_EQ(cells.column("upper").numbers[row], value < 10 ? 10 : value < 30 ? 30 : 45) << value;
    }
    for (const std::string name : {"v.shp", "v.fgb", "v.kml"}) {
        folder.must("bsps predict a.gpkg --cell 0.005 --breaks 10,30 --contours " + name);
        EXPECT_THAT(folder.must("ogrinfo -al -geom=NO -spat -1.06 44.09 -1.05 44.1 " + name + " | grep 'label.*='"),
                    testing::MatchesRegex(" *label [^=]*= 10 to 30\n"))
            << name;
    }
    EXPECT_THAT(folder.run("bsps predict a.gpkg --contours v.csv").err, HasSubstr("polygons"));
    EXPECT_EQ(folder.run("bsps predict a.gpkg --contours w.gpkg --breaks 3,2").status, 2);
    EXPECT_EQ(folder.run("bsps predict a.gpkg").status, 2);
}

TEST_F(CoastalMaps, PanelsAreLetteredShapesWithOneLegendForEachQuantity) {
    folder.must(R"sh(
        bsps figure a.gpkg --map weights --samples names --out weights.svg
        bsps figure a.gpkg --panel 'weight:<b>' --panel weight_sd --panel bias --out three.pdf
        pdftotext three.pdf; pdfimages -list three.pdf > images.txt)sh");
    const std::string weights = contents_of(folder / "weights.svg");
    EXPECT_THAT(weights, testing::AllOf(Not(HasSubstr("<image")), Not(HasSubstr("<b>")), HasSubstr("&lt;b&gt;"),
                                        HasSubstr("=1+1"), HasSubstr("(c)")));
    EXPECT_EQ(weights.find(">Weight<"), weights.rfind(">Weight<"));
    EXPECT_THAT(weights, HasSubstr(">Weight<"));
    EXPECT_THAT(contents_of(folder / "three.txt"),
                testing::AllOf(HasSubstr("(a) Weight of <b>"), HasSubstr("(c)"), HasSubstr("°W")));
    EXPECT_THAT(contents_of(folder / "images.txt"), Not(HasSubstr("rgb")));
    EXPECT_THAT(folder.run("bsps figure a.gpkg --panel weight:c --out x.png").err, HasSubstr("There is no \"c\""));
}

}  // namespace
}  // namespace bsps::test
