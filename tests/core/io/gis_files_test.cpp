#include "core/intake/prepare.h"
#include "core/io/boundary.h"
#include "core/io/point_writer.h"
#include "core/io/raster_reader.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

// The files are made by GDAL's own tools.
namespace bsps::test {
namespace {

class GisFiles : public testing::Test {
protected:
    GisFiles() {
        folder.write("clean.csv", two_halves_csv(30));
        folder.must(
            "ogr2ogr clean.gpkg clean.csv -nln points -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo "
            "AUTODETECT_TYPE=YES -a_srs EPSG:4326");
    }

    Dataset prepared(const std::string& name) const {
        return prepare(read_table(folder / name), {.response = "response"}).data;
    }

    void expect_clean(const std::string& name, double place_tolerance = 0) const {
        const Dataset clean = prepared("clean.csv");
        const Dataset data = prepared(name);
        EXPECT_LE(largest_gap(data.x, clean.x), place_tolerance) << name;
        EXPECT_LE(largest_gap(data.y, clean.y), place_tolerance) << name;
        EXPECT_EQ(data.observed, clean.observed) << name;
        ASSERT_EQ(data.candidates.size(), 2) << name;
        EXPECT_EQ(data.candidates[1].variance, clean.candidates[1].variance) << name;
    }

    Scratch folder;
};

TEST_F(GisFiles, EveryFormatGivesTheCleanValues) {
    folder.must(
        R"(ogr2ogr a.geojson clean.gpkg; ogr2ogr a.xlsx clean.gpkg; ogr2ogr a.shp clean.gpkg; ogr2ogr a.shp.zip clean.gpkg
        ogr2ogr z.shp clean.gpkg -dim XYZ; ogr2ogr multi.shp clean.gpkg -nlt MULTIPOINT; gzip -k clean.csv
        for e in shp shx dbf prj; do cp a.$e UP.${e^^}; done
        ogr2ogr wkt.csv clean.gpkg -lco GEOMETRY=AS_WKT -select response,west_mean,west_var,east_mean,east_var)");
    for (const char* name : {"clean.gpkg", "a.geojson", "a.xlsx", "a.shp", "a.shp.zip", "z.shp", "multi.shp", "UP.SHP",
                             "wkt.csv", "clean.csv.gz"})
        expect_clean(name);
    EXPECT_EQ(prepared("UP.SHP").crs.code, "EPSG:4326");
}

TEST_F(GisFiles, AShapefilesMissingPartsAreNamed) {
    folder.must("ogr2ogr a.shp clean.gpkg; rm a.prj");
    EXPECT_THAT(codes(prepared("a.shp").warnings), Contains("no_crs"));
    for (const std::string part : {"shx", "dbf"}) {
        folder.must("rm a." + part);
        EXPECT_THAT(refusal([&] { prepared("a.shp"); }), HasSubstr("lacks its ." + part));
    }
}

TEST_F(GisFiles, NamesCutToTenBytesAreStillPaired) {
    folder.must(
        "ogr2ogr a.shp clean.gpkg -sql 'select geom, response, west_mean as forest_mean, west_var as forest_var, "
        "east_mean as district_mean, east_var as district_var from points'");
    expect_clean("a.shp");
    EXPECT_THAT(prepared("a.shp").names, ElementsAre("forest", "district"));
}

TEST_F(GisFiles, AShapefilesTextSurvivesWithOrWithoutACodePage) {
    folder.must(
        "ogr2ogr a.shp clean.gpkg -lco ENCODING=CP1252 -sql \"select geom, 'Größe' as name from points\"; ogr2ogr "
        "b.shp a.shp -lco ENCODING=UTF-8");
    for (const char* step : {"true", "rm a.cpg b.cpg"}) {
        folder.must(step);
        for (const char* name : {"a.shp", "b.shp"})
            EXPECT_EQ(read_table(folder / name).column("name").text(0), "Größe") << name << " after " << step;
    }
}

TEST_F(GisFiles, PolygonsBecomePointsAndNullShapesAreSkipped) {
    const std::string rest = " as geom, response, west_mean, west_var, east_mean, east_var from points'";
    folder.must("ogr2ogr areas.gpkg clean.gpkg -sql 'select ST_Buffer(geom, 0.01)" + rest +
                "\nogr2ogr holes.shp clean.gpkg -nlt POINT -sql 'select case when fid = 3 then null else geom end" +
                rest);
    expect_clean("areas.gpkg", 0.01);
    EXPECT_THAT(codes(prepared("areas.gpkg").warnings), Contains("shapes_as_points"));
    EXPECT_EQ(prepared("holes.shp").note(2), "no coordinates");
}

TEST_F(GisFiles, SeveralLayersAreAChoice) {
    folder.must(
        "ogr2ogr -update clean.gpkg clean.csv -nln few -limit 12 -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y");
    EXPECT_EQ(read_table(folder / "clean.gpkg", {.layer = "few"}).rows(), 12);
    EXPECT_THAT(folder.run("bsps fit clean.gpkg --response response --out p.gpkg").err,
                HasSubstr("\"points\" and \"few\". Choose one with --layer"));
}

TEST_F(GisFiles, ShapefileNamesThatCollideAreMadeDistinct) {
    const std::vector<double> one{1};
    const auto value = [](double number) { return [number](std::size_t) { return number; }; };
    StagedFile file(folder / "out.shp");
    const Notices notices =
        write_points(file, {1, {{"weight_forest", value(1), {}}, {"weight_forest_sd", value(2), {}}}, {}, one, one});
    file.commit();
    EXPECT_THAT(notices.at(0).message, HasSubstr("weight_forest_sd is weight_f_2"));
    EXPECT_THAT(folder.must("ogrinfo -al out.shp"), HasSubstr("weight_f_2 (Real) = 2"));
}

TEST_F(GisFiles, RastersAreSampledRightlyHoweverTheyAreStored) {
    folder.write("grid.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9\n1 2\n3 -9\n");
    folder.write("flipped.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9\n3 -9\n1 2\n");
    folder.must(R"(gdal_translate -q flipped.asc south_up.tif -a_ullr 0 0 2 2
        gdalwarp -q grid.asc nan.tif -ot Float32 -dstnodata nan; gdal_translate -q nan.tif bare_nan.tif -a_nodata none
        gdal_translate -q grid.asc masked.tif -a_nodata none -mask mask,1
        gdal_translate -q grid.asc scaled.tif -scale 0 1 -10 -8 -a_scale 0.5 -a_offset 5 -a_nodata none -mask mask,1)");
    for (const char* name : {"grid.asc", "south_up.tif", "bare_nan.tif", "masked.tif", "scaled.tif"}) {
        EXPECT_EQ(largest_gap(RasterSource(folder / name)
                                  .sample(std::array{0.5, 1.5, 0.5, 1.5, 7.0}, std::array{1.5, 1.5, 0.5, 0.5, 1.0})[0],
                              {1, 2, 3, missing, missing}),
                  0)
            << name;
    }
}

TEST_F(GisFiles, ABoundaryKeepsItsHolesAndPartsInEveryTile) {
    folder.write("area.geojson", R"({"type": "FeatureCollection", "features": [
{"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [
  [[[0, 0], [3, 0], [3, 3], [0, 3], [0, 0]], [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]],
  [[[4, 2], [5, 2], [5, 3], [4, 3], [4, 2]]]]}},
{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[2, 0], [4, 0], [4, 1], [2, 1], [2, 0]]]}}]})");
    const Boundary boundary(folder / "area.geojson", Crs::longitude_latitude());
    const Grid grid = Grid::covering(boundary.extent(), 1);
    EXPECT_THAT(boundary.mask(grid, grid.whole()), ElementsAre(1, 1, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1, 1, 1, 0));
    EXPECT_THAT(boundary.mask(grid, {2, 1, 2, 2}), ElementsAre(1, 0, 1, 1));
}

TEST_F(GisFiles, ARasterPastTheLimitIsRefusedAtOnce) {
    folder.must(
        "gdal_create -outsize 60000 60000 -a_ullr 0 1 1 0 -co SPARSE_OK=YES -co TILED=YES -co BIGTIFF=YES huge.tif");
    EXPECT_THAT(refusal([&] { const RasterSource raster(folder / "huge.tif"); }), HasSubstr("more than the limit"));
}

}  // namespace
}  // namespace bsps::test
