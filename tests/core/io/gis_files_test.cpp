#include "core/intake/prepare.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "core/io/vector/boundary.h"
#include "core/io/vector/point_writer.h"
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

TEST_F(GisFiles, OtherProgramsFormatsGiveTheCleanValues) {
    folder.must(
        R"(for name in a.fgb a.tab a.mif a.ods a.geojsonl; do ogr2ogr $name clean.gpkg -lco SPATIAL_INDEX=NO; done
        ogr2ogr -f LIBKML a.kml clean.gpkg; ogr2ogr -f LIBKML a.kmz clean.gpkg; ogr2ogr -f OpenFileGDB a.gdb clean.gpkg
        cmake -E tar cf base.zip --format=zip a.gdb; cmake -E tar cf table.zip --format=zip clean.csv; gzip -k a.fgb)");
    for (const char* name : {"a.fgb", "a.tab", "a.mif", "a.ods", "a.geojsonl", "a.kml", "a.kmz", "a.gdb", "a.gdb/",
                             "base.zip", "table.zip", "a.fgb.gz"})
        expect_clean(name, 1e-5);
}

TEST_F(GisFiles, AMisnamedFileIsKnownByItsContents) {
    folder.must(
        R"(ogr2ogr a.xlsx clean.gpkg; cp a.xlsx book.csv; cp a.xlsx book.xls; cp clean.csv text.xls; cp clean.csv text.gz
        gzip < clean.csv > packed.csv; cmake -E tar cf zipped.csv --format=zip clean.csv; tar czf a.tar.gz clean.csv)");
    for (const char* name : {"book.csv", "book.xls", "text.xls", "text.gz", "packed.csv", "zipped.csv"})
        expect_clean(name);
    EXPECT_THAT(refusal([&] { prepared("a.tar.gz"); }), HasSubstr("tar archive"));
}

TEST_F(GisFiles, WaypointsKeepTheirNamesAndHeights) {
    const Table table = read_table(folder.write("walk.gpx", R"(<?xml version="1.0"?><gpx version="1.1" creator="unit">
        <wpt lat="-33.5" lon="151.25"><ele>12</ele><name>gate</name></wpt>
        <wpt lat="-33.75" lon="151"><ele>40</ele><name>hill</name></wpt></gpx>)"));
    EXPECT_THAT(table.column(table.y_column).numbers, ElementsAre(-33.5, -33.75));
    EXPECT_THAT(table.column("ele").numbers, ElementsAre(12, 40));
    EXPECT_EQ(table.column("name").text(1), "hill");
}

TEST_F(GisFiles, AFeaturesOwnIdIsAColumn) {
    const Table table = read_table(folder.write("a.geojson", R"({"type": "FeatureCollection", "features": [
        {"type": "Feature", "id": 70, "properties": {"v": 1}, "geometry": {"type": "Point", "coordinates": [1, 2]}},
        {"type": "Feature", "id": 31, "properties": {"v": 2}, "geometry": {"type": "Point", "coordinates": [3, 4]}}]})"));
    EXPECT_THAT(table.column("id").numbers, ElementsAre(70, 31));
}

TEST_F(GisFiles, AnArchiveThatIsCutShortIsNeverReadInPart) {
    folder.write("long.csv", two_halves_csv(2000));
    folder.must(R"(gzip -k long.csv; cmake -E tar cf long.zip --format=zip long.csv; ogr2ogr long.xlsx long.csv
        for name in long.csv.gz long.zip long.xlsx; do head -c -3000 $name > cut_$name; done
        head -c -4 long.csv.gz > cut_end.csv.gz)");
    for (const char* name : {"cut_long.csv.gz", "cut_long.zip", "cut_long.xlsx", "cut_end.csv.gz"})
        EXPECT_THAT(refusal([&] { read_table(folder / name); }), HasSubstr("cut short")) << name;
}

TEST_F(GisFiles, AnArchiveThatUnpacksPastTheLimitsIsRefused) {
    folder.must(
        "yes 1,2 | head -n 10002000 | gzip -1 > rows.csv.gz; head -c 20M /dev/zero | tr '\\0' a | gzip -1 > "
        "line.csv.gz");
    EXPECT_THAT(refusal([&] { read_table(folder / "rows.csv.gz"); }), HasSubstr("limit of 10,000,000 rows"));
    EXPECT_THAT(refusal([&] { read_table(folder / "line.csv.gz"); }), HasSubstr("a line longer than the limit"));
}

TEST_F(GisFiles, AShortenedNameIsNeverTakenInDoubt) {
    folder.must(
        "ogr2ogr a.shp clean.gpkg -sql 'select geom, u as rainfall_may, v as rainfall_march, response as "
        "temperature_mean from points'");
    const Table table = read_table(folder / "a.shp");
    Notices warnings;
    EXPECT_EQ(table.numbers("temperature_mean", warnings), prepared("clean.csv").observed);
    EXPECT_THAT(codes(warnings), ElementsAre("shortened_name"));
    EXPECT_THAT(refusal([&] { table.column("rainfall_march"); }), HasSubstr("rainfall_1"));
}

TEST_F(GisFiles, ABoundaryIsCarriedIntoTheRunsSystem) {
    folder.write("split.geojson", R"({"type": "MultiPolygon", "coordinates": [
        [[[178, -18], [180, -18], [180, -17], [178, -17], [178, -18]]],
        [[[-180, -18], [-179, -18], [-179, -17], [-180, -17], [-180, -18]]]]})");
    const Boundary fiji(read_shapes(folder / "split.geojson"), Crs::longitude_latitude(), {178.5, -18, 180.5, -17});
    EXPECT_EQ(fiji.extent(), (Extent{178, -18, 181, -17}));
    const Grid grid = Grid::covering({177, -18, 182, -17}, 1);
    EXPECT_THAT(fiji.mask(grid, grid.whole()), ElementsAre(0, 1, 1, 1, 0));

    folder.write("box.geojson",
                 R"({"type": "Polygon", "coordinates": [[[4, 50], [5, 50], [5, 51], [4, 51], [4, 50]]]})");
    folder.must("ogr2ogr box.shp box.geojson -segmentize 0.01 -t_srs EPSG:3035");
    const Extent box = Boundary(read_shapes(folder / "box.shp"), Crs::longitude_latitude(), {4, 50, 5, 51}).extent();
    EXPECT_LT(largest_gap({box.west, box.south, box.east, box.north}, {4, 50, 5, 51}), 1e-6);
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
                                  .sample(std::array{0.5, 1.5, 0.5, 1.5, 7.0}, std::array{1.5, 1.5, 0.5, 0.5, 1.0})
                                  .columns[0]
                                  .numbers,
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
    const Boundary boundary(read_shapes(folder / "area.geojson"), Crs::longitude_latitude(), {0, 0, 5, 3});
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
