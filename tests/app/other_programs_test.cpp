#include "core/io/reader.h"
#include "tests/support/support.h"

// Projects and exports as GDAL's tools see them and change them.
namespace bsps::test {
namespace {

class OtherPrograms : public testing::Test {
protected:
    OtherPrograms() {
        folder.must(fmt::format(
            "cp -r '{}' work; cd work; bsps fit samples.shp --response log_zinc --candidate river=river.tif "
            "--warmup 20 --draws 20 --out p.gpkg",
            source_file("resources/examples/meuse")));
    }

    Scratch folder;
};

TEST_F(OtherPrograms, AProjectFindsItsRastersInAMovedOrCopiedFolder) {
    folder.must(R"(bsps predict work/p.gpkg --out before.tif; cp -r work copy; echo broken > work/river.tif
        bsps predict copy/p.gpkg --out copied.tif; mkdir deep; mv copy deep/moved; rm -r work
        bsps predict deep/moved/p.gpkg --out moved.tif; cmp before.tif copied.tif; cmp before.tif moved.tif)");
}

TEST_F(OtherPrograms, WhatTheyAddToAProjectIsKept) {
    folder.must(R"sh(cd work; ogr2ogr -update p.gpkg samples.shp -nln wells -limit 7
        gdal_translate -q dist.tif p.gpkg -co APPEND_SUBDATASET=YES -co RASTER_TABLE=distance
        ogrinfo -q p.gpkg -sql "create table remarks as select 'dry year' as remark"
        ogrinfo -q p.gpkg -sql "alter table run_1 add column checked text default 'twice'"
        bsps continue p.gpkg --draws 5 --out p.gpkg --overwrite; bsps continue p.gpkg --draws 5 --out ../q.gpkg)sh");
    EXPECT_THAT(folder.must("ogrinfo -so q.gpkg wells"), HasSubstr("Feature Count: 7"));
    EXPECT_THAT(folder.must("gdalinfo GPKG:q.gpkg:distance"), HasSubstr("Size is 78, 104"));
    EXPECT_THAT(folder.must("ogrinfo q.gpkg -sql 'select * from remarks'"), HasSubstr("dry year"));
    EXPECT_THAT(folder.must("ogrinfo q.gpkg run_1_as_edited"), HasSubstr("twice"));
    EXPECT_THAT(folder.must("ogrinfo -so q.gpkg run_1"), Not(HasSubstr("checked")));
}

TEST_F(OtherPrograms, AReplacedRasterLeavesNoStaleSideFile) {
    folder.must(R"(bsps predict work/p.gpkg --out map.tif; gdalinfo -stats map.tif; gdaladdo -ro map.tif 2
        test -f map.tif.aux.xml -a -f map.tif.ovr; bsps predict work/p.gpkg --out map.tif --overwrite)");
    EXPECT_THAT(folder.files(), ElementsAre("map.qml", "map.tif", "work"));
}

TEST(AnyCrs, SurvivesSavingAndEveryExport) {
    const Scratch folder;
    folder.write("data.csv", two_halves_csv(30));
    for (const char* crs : {"EPSG:8858", "ESRI:54009", "EPSG:5972", "+proj=natearth +lon_0=40",
                            "+proj=tmerc +lat_0=50 +lon_0=9 +ellps=bessel +towgs84=598.1,73.7,418.2"}) {
        const std::string place = folder.must(fmt::format(R"sh(
            bsps fit data.csv --response response --crs '{0}' --method vb --out p.gpkg --overwrite >&2
            bsps export p.gpkg --raster w.tif --cell 0.2 --overwrite >&2
            for kind in gpkg shp geojson; do
                bsps export p.gpkg --points out.$kind --overwrite >&2
                ogr2ogr -f CSV $kind.csv out.$kind -t_srs EPSG:4326 -lco GEOMETRY=AS_XY -select role
            done
            echo lon lat z; sed -n 2p data.csv | cut -d, -f2,3 | tr , ' ' | gdaltransform -s_srs '{0}' -t_srs EPSG:4326
            echo 0 0 | gdaltransform w.tif -t_srs EPSG:4326)sh",
                                                          crs));
        const auto expected = table_of(place);
        for (const auto& [axis, name] : {std::pair{"lon", "X"}, {"lat", "Y"}}) {
            const std::vector<double>& degrees = expected->column(axis).numbers;
            EXPECT_NEAR(degrees.at(1), degrees.at(0), 3e-5) << crs;
            for (const char* file : {"gpkg.csv", "shp.csv", "geojson.csv"})
                EXPECT_NEAR(read_table(folder / file).column(name).numbers[0], degrees[0], 3e-5) << crs << file;
        }
        EXPECT_THAT(contents_of(folder / "out.geojson"), Not(HasSubstr("EPSG")));
        folder.must("rm gpkg.csv shp.csv geojson.csv");
    }
}

}  // namespace
}  // namespace bsps::test
