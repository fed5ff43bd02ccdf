#include <nlohmann/json.hpp>

#include "core/analysis/export.h"
#include "core/analysis/predict.h"
#include "core/base/text.h"
#include "core/io/reader.h"
#include "core/settings/candidate_text.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

std::string meuse(const std::string& name) {
    return source_file("resources/examples/meuse/" + name);
}

class Meuse : public testing::Test {
protected:
    Meuse() {
        for (const std::string name : {"river", "flood", "trend"})
            settings.candidates.push_back(candidate_from_file(name, meuse(name + ".tif")));
    }

    std::vector<double> predicted_over(const bsps::Run& run, const RasterInputs& inputs) const {
        StagedFile file(folder / "out.tif");
        predict_raster(run, inputs, {.like = first_raster(run, inputs)}, file, {.threshold = 6});
        file.commit();
        const RasterSource raster(folder / "out.tif");
        return raster.read(0, raster.grid().whole());
    }

    /// The cell centres of Meuse's grid, with the first bands of some rasters as GDAL's own tool reads them.
    std::shared_ptr<const Table> centres(const std::vector<std::tuple<std::string, std::string, int>>& columns) const {
        std::shared_ptr<const Table> points;
        for (const auto& [name, raster, band] : columns) {
            const auto cells =
                table_of("x y z\n" + folder.must(fmt::format("gdal_translate -q -of XYZ -b {} '{}' /vsistdout/", band,
                                                             meuse(raster))));
            points = with_column(points ? *points : *cells, name,
                                 [&](std::size_t row) { return exact_text(cells->column("z").numbers[row]); });
        }
        return points;
    }

    Scratch folder;
    std::shared_ptr<const Table> table = std::make_shared<Table>(read_table(meuse("samples.shp")));
    Settings settings{.response = "log_zinc", .engine = {.method = Method::vb}};
};

TEST_F(Meuse, ThePredictionRasterHasTheCandidatesGridAndAgreesWithPoints) {
    const auto run = fit(table, settings);
    const std::vector<double> cells = predicted_over(*run, attached_rasters(*run));
    const auto info = nlohmann::json::parse(folder.must("gdalinfo -json out.tif"));
    EXPECT_EQ(info["size"], nlohmann::json({78, 104}));
    EXPECT_EQ(info["geoTransform"],
              nlohmann::json::parse(folder.must("gdalinfo -json '" + meuse("river.tif") + "'"))["geoTransform"]);
    EXPECT_THAT(RasterSource(folder / "out.tif").band_names(),
                ElementsAre("predicted", "predicted_sd", "lower", "upper", "exceedance", "extrapolation"));
    const auto points = centres({{"trend_var", "trend.tif", 2},
                                 {"river_mean", "river.tif", 1},
                                 {"river_var", "river.tif", 2},
                                 {"flood_mean", "flood.tif", 1},
                                 {"flood_var", "flood.tif", 2},
                                 {"trend_mean", "trend.tif", 1}});
    EXPECT_EQ(std::ranges::count_if(cells, [](double value) { return !std::isnan(value); }), 3103);
    EXPECT_LT(largest_gap(cells, predict_table(*run, *points).results.predicted), 1e-5);
}

TEST_F(Meuse, ASouthUpOrReprojectedCandidateGivesTheSameMap) {
    const auto run = fit(table, settings);
    RasterInputs inputs = attached_rasters(*run);
    const std::vector<double> clean = predicted_over(*run, inputs);
    folder.must(
        fmt::format("gdalwarp -q -te 178440 333760 181560 329600 -ts 78 104 '{}' up.tif\ngdalwarp -q -t_srs EPSG:4326 "
                    "-ts 700 700 '{}' degrees.tif",
                    meuse("river.tif"), meuse("flood.tif")));
    ASSERT_THAT(folder.must("gdalinfo up.tif"), HasSubstr("Pixel Size = (40.000000000000000,40.0"));
    inputs.candidates["river"] = folder / "up.tif";
    EXPECT_EQ(largest_gap(predicted_over(*run, inputs), clean), 0);
    inputs.candidates["flood"] = folder / "degrees.tif";
    EXPECT_LT(largest_gap(predicted_over(*run, inputs), clean), 1e-3);
}

TEST_F(Meuse, BuiltModelsPredictFromCovariateRasters) {
    settings.covariates = {{.name = "dist", .path = meuse("dist.tif")}, {.name = "ffreq", .path = meuse("ffreq.tif")}};
    settings.candidates = {{.name = "line", .model = "linear:dist,factor(ffreq)"},
                           {.name = "trees", .model = "boosted:dist,@xy"}};
    const auto run = fit(table, settings);
    const auto points = centres({{"dist", "dist.tif", 1}, {"ffreq", "ffreq.tif", 1}});
    std::vector<double> expected = predict_table(*run, *points).results.predicted;
    for (std::size_t cell = 0; cell < expected.size(); ++cell)
        expected[cell] = points->column("dist").is_missing(cell) ? missing : expected[cell];
    EXPECT_LT(largest_gap(predicted_over(*run, attached_rasters(*run)), expected), 1e-5);
    const auto unseen = with_column(*points, "ffreq", [](std::size_t) { return "9"; });
    EXPECT_THAT(predict_table(*run, *unseen).data.warnings.at(0).message,
                HasSubstr("\"ffreq\" has categories that no training row has: \"9\""));
}

TEST_F(Meuse, WeightRastersFollowATemplateABoundaryOrAnExtent) {
    const auto run = fit(table, settings);
    const auto exported = [&](const RasterLayout& layout) {
        StagedFile file(folder / "w.tif");
        export_weights(*run, file, layout);
        file.commit();
        return RasterSource(folder / "w.tif");
    };
    EXPECT_EQ(exported({.like = meuse("dist.tif")}).grid().extent(), (Extent{178440, 329600, 181560, 333760}));
    EXPECT_EQ(exported({.cell = 100, .extent = Extent{179000, 330000, 180000, 330500}}).grid().whole().size(), 50);
    folder.write("area.geojson", R"({"type": "Polygon", "crs": {"type": "name", "properties": {"name": "EPSG:28992"}},
        "coordinates": [[[179000, 330000], [180000, 330000], [179000, 331000], [179000, 330000]]]})");
    const RasterSource clipped = exported({.cell = 50, .boundary = folder / "area.geojson"});
    const std::vector<double> values =
        clipped.sample(std::array{179200.0, 179800.0}, std::array{330200.0, 330800.0}).columns[2].numbers;
    EXPECT_TRUE(std::isfinite(values[0]) && std::isnan(values[1]));
    EXPECT_THAT(contents_of(folder / "w.qml"), HasSubstr("singlebandpseudocolor"));
    EXPECT_THAT(refusal([&] { exported({.cell = 0.001}); }), HasSubstr("the limit is"));
}

}  // namespace
}  // namespace bsps::test
