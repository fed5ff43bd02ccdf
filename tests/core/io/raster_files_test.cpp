#include "core/io/raster/raster_reader.h"
#include "core/settings/band_roles.h"
#include "core/settings/raster_candidates.h"
#include "tests/support/support.h"

// The files are made by GDAL's own tools.
namespace bsps::test {
namespace {

class RasterFiles : public testing::Test {
protected:
    /// Three cells by two, over 10 to 13 east and 40 to 42 north.
    void grid(const std::string& name, const std::string& cells, const std::string& nodata = "") const {
        folder.write(name, "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 40\ncellsize 1\n" +
                               (nodata.empty() ? "" : "NODATA_value " + nodata + "\n") + cells + "\n");
    }

    Table sampled(const std::string& name, const std::string& layer = {}, const std::string& nodata = {}) const {
        return RasterSource(folder / name, layer, nodata)
            .sample(std::array{10.5, 11.5, 12.5, 10.5, 11.5, 12.5}, std::array{41.5, 41.5, 41.5, 40.5, 40.5, 40.5});
    }

    Scratch folder;
};

TEST_F(RasterFiles, EveryFormatGivesTheCleanCells) {
    grid("a.asc", "1.5 2 3\n4 -5 6", "-5");
    grid("words.asc", "1.5 2 3\n4 NA 6");
    folder.must(R"(gdal_translate -q -a_srs EPSG:4326 a.asc a.tif
        for name in a.nc a.gpkg a.sdat a.rst a.img; do gdal_translate -q a.tif $name; done
        gdal_translate -q a.tif four.nc -co FORMAT=NC4; gdal_translate -q -of ENVI a.tif envi.dat
        gdal_translate -q -of EHdr a.tif b.bil; gdal_translate -q -of RRASTER a.tif r.grd; gzip -k a.asc
        cmake -E tar cf nc.zip --format=zip four.nc; cmake -E tar cf saga.zip --format=zip a.sdat a.sgrd; cp saga.zip a.sg-grd-z)");
    folder.write("grass.txt", "north: 42\nsouth: 40\neast: 13\nwest: 10\nrows: 2\ncols: 3\n1.5 2 3\n4 * 6\n");
    for (const char* name :
         {"a.nc", "four.nc", "a.gpkg", "a.sdat", "a.sgrd", "a.rst", "a.img", "envi.dat", "envi.hdr", "b.bil", "r.grd",
          "a.asc.gz", "nc.zip", "saga.zip", "a.sg-grd-z", "grass.txt", "words.asc"})
        EXPECT_EQ(largest_gap(sampled(name).columns[0].numbers, {1.5, 2, 3, 4, missing, 6}), 0) << name;
    folder.must("truncate -s -4 envi.dat");
    EXPECT_THAT(refusal([&] { sampled("envi.dat"); }), HasSubstr("cut short"));
}

TEST_F(RasterFiles, AnUntaggedCodeIsMissingUnlessTheUserSaysNot) {
    for (const char* code : {"-999", "-32767", "65535", "1e20"}) {
        grid("a.asc", fmt::format("1.5 2 3\n4 {} 6", code));
        const Table table = sampled("a.asc");
        Notices warnings;
        EXPECT_EQ(largest_gap(table.numbers("band1", warnings), {1.5, 2, 3, 4, missing, 6}), 0) << code;
        EXPECT_THAT(codes(warnings), ElementsAre("placeholder_value"));
        EXPECT_FALSE(sampled("a.asc", "", "none").columns[0].is_missing(4));
    }
    EXPECT_TRUE(sampled("a.asc", "", "2").columns[0].is_missing(1));
}

TEST_F(RasterFiles, AMaskAndANodataValueBothCount) {
    grid("a.asc", "0 2 3\n4 7 6");
    folder.must("gdal_translate -q a.asc a.tif -ot Byte -mask 1 -a_nodata 7");
    EXPECT_EQ(largest_gap(sampled("a.tif").columns[0].numbers, {missing, 2, 3, 4, missing, 6}), 0);
}

TEST_F(RasterFiles, CodesWithNamesAreCategories) {
    grid("a.asc", "1 2 2\n0 1 2");
    folder.write("a.asc.aux.xml", R"(<PAMDataset><PAMRasterBand band="1"><CategoryNames><Category>water</Category>
        <Category>heath</Category><Category>bog</Category></CategoryNames></PAMRasterBand></PAMDataset>)");
    const Column column = sampled("a.asc").columns[0];
    EXPECT_TRUE(column.classes);
    EXPECT_EQ(column.text(0), "heath");
    EXPECT_EQ(column.text(3), "water");
}

TEST_F(RasterFiles, TheMembersOfAZipAreItsBands) {
    grid("rain.asc", "1 2 3\n4 5 6");
    grid("wind.asc", "6 5 4\n3 2 1");
    folder.must("cmake -E tar cf a.zip --format=zip rain.asc wind.asc");
    EXPECT_THAT(RasterSource(folder / "a.zip").band_names(), ElementsAre("rain", "wind"));
    EXPECT_THAT(sampled("a.zip", "wind").columns[0].numbers, ElementsAre(6, 5, 4, 3, 2, 1));
    EXPECT_THAT(refusal([&] { sampled("a.zip", "snow"); }), HasSubstr("\"rain\" and \"wind\""));
}

TEST_F(RasterFiles, OnlyThePredictionsInMaxentsFolderAreTaken) {
    for (const char* name :
         {"owl_0", "owl_1", "owl_avg", "owl_stddev", "owl_median", "wren", "wren_clamping", "wren_novel"})
        grid(std::string(name) + ".asc", "1 2 3\n4 5 6");
    Notices remarks;
    EXPECT_THAT(predictions_in(folder / "", remarks), ElementsAre(folder / "owl_avg.asc", folder / "wren.asc"));
    EXPECT_THAT(codes(remarks), ElementsAre("left_out_rasters"));
}

TEST(Bands, AreKnownByTheirDescriptions) {
    const auto reading = [](const std::vector<std::string>& descriptions) {
        std::string text;
        for (const CandidateSpec& spec : candidates_in_bands(descriptions)) {
            text += fmt::format("{} {}", spec.mean, name_of(spec.uncertainty));
            for (const std::string& band : spec.spread) text += " " + band;
            text += spec.uncertainty == Uncertainty::interval ? fmt::format(" {};", spec.level) : ";";
        }
        return text;
    };
    EXPECT_EQ(reading({"", ""}), "band1 variance band2;");
    EXPECT_EQ(reading({"var1.pred", "var1.var"}), "band1 variance band2;");
    EXPECT_EQ(reading({"Standard Error", "Prediction"}), "band2 sd band1;");
    EXPECT_EQ(reading({"p10", "p50", "p90"}), "band2 interval band1 band3 0.8;");
    EXPECT_EQ(reading({"mean", "0.025quant", "0.975quant"}), "band1 interval band2 band3 0.95;");
    EXPECT_EQ(reading({"GLM", "BRT", "MARS"}), "band1 none;band2 none;band3 none;");
    EXPECT_EQ(reading({"glm_mean", "brt_mean", "brt_sd", "glm_var"}), "band1 variance band4;band2 sd band3;");
}

}  // namespace
}  // namespace bsps::test
