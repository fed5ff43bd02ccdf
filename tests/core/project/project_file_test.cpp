#include "core/project/project_file.h"

#include "core/analysis/predict.h"
#include "core/analysis/validate.h"
#include "core/io/reader.h"
#include "core/narrative/summary.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

Project small_project() {
    Project project{.title = "Robert'); DROP TABLE <b>",
                    .table = table_of(two_halves_csv(80)),
                    .settings = halves_settings(Method::mcmc)};
    project.settings.candidates = {{.name = "a'\"b", .mean = "west_mean"}};
    for (const char* formula : {"linear/district:u,v", "gam:u,@xy", "gwr:u", "spatial:v", "boosted:u,v"})
        project.settings.candidates.push_back({.name = std::string(formula, 3), .model = formula});
    project.runs = {fit(project.table, project.settings)};
    return project;
}

TEST(ProjectFile, EverythingSurvivesASave) {
    const Scratch folder;
    Project project = small_project();
    project.validation =
        std::make_shared<Validation>(validate(project.table, halves_settings(), {Scheme::random, 2, 1}));
    project.author = "<b>";
    project.slides = {{.chart = "roc", .title = "é"},
                      {.map = {.layer = LayerId::weight, .low = -1, .extent = Extent{0, 1, 2, 3}}}};
    save_project(project, folder / "p.gpkg");
    const Project loaded = load_project(folder / "p.gpkg");
    EXPECT_EQ(std::tie(loaded.title, loaded.author, loaded.settings, loaded.slides),
              std::tie(project.title, project.author, project.settings, project.slides));
    EXPECT_EQ(loaded.runs[0]->table, loaded.table);
    EXPECT_EQ(summary_json(*loaded.runs[0]), summary_json(*project.runs[0]));
    EXPECT_EQ(validation_json(*loaded.validation), validation_json(*project.validation));
    const auto fresh = table_of(two_halves_csv(20, families::gaussian(), 9));
    EXPECT_EQ(predict_table(*loaded.runs[0], *fresh).results.predicted,
              predict_table(*project.runs[0], *fresh).results.predicted);
    EXPECT_EQ(continue_run(*loaded.runs[0], 10)->results.predicted,
              continue_run(*project.runs[0], 10)->results.predicted);
    EXPECT_THAT(folder.must("ogrinfo -so p.gpkg run_1"),
                testing::AllOf(HasSubstr("Feature Count: 80"), HasSubstr("weight_a'\"b: Real")));
}

TEST(ProjectFile, NewerDamagedAndForeignFilesAreRefused) {
    const Scratch folder;
    save_project(small_project(), folder / "p.gpkg");
    folder.must(R"sh(for name in newer changed; do cp p.gpkg $name.gpkg; done
        ogrinfo -q newer.gpkg -sql "update gpkg_metadata set metadata = replace(metadata, '>3<', '>99<')"
        ogrinfo -q changed.gpkg -sql "update bsps_parts set bytes = zeroblob(length(bytes)) where part = 20"
        head -c 200000 p.gpkg > short.gpkg; echo text > text.gpkg; ogr2ogr foreign.gpkg p.gpkg run_1 -nomd)sh");
    for (const auto& [name, cause] : {std::pair{"newer", "newer version"},
                                      {"changed", "checksum"},
                                      {"short", "damaged"},
                                      {"text", "damaged"},
                                      {"foreign", "not a BSPS project"}}) {
        EXPECT_THAT(refusal([&, file = name] { load_project(folder / (std::string(file) + ".gpkg")); }),
                    HasSubstr(cause))
            << name;
    }
}

// The fixture and its export were written by the first version of format 1. Never regenerate them.
TEST(ProjectFile, FormatOneStillOpensWhole) {
    const Project project = load_project(source_file("tests/fixtures/format_1.gpkg"));
    const Table expected = read_table(source_file("tests/fixtures/format_1.csv"));
    const bsps::Run& run = project.latest_run();
    EXPECT_THAT(run.data->names, ElementsAre("river", "flood", "line", "curve", "local", "field", "trees"));
    EXPECT_EQ(project.table->column("id").text(0), "001");
    EXPECT_LT(largest_gap(run.results.predicted, expected.column("predicted").numbers), 1e-4);
    EXPECT_LT(largest_gap(run.results.upper, expected.column("upper").numbers), 1e-3);
    // The held-out rows again as new points, which takes every stored model.
    const auto points = with_column(
        *with_column(*project.table, "flood_mean",
                     [&](std::size_t row) { return std::to_string(run.data->candidates[1].mean[row]); }),
        "flood_var", [&](std::size_t row) { return std::to_string(run.data->candidates[1].variance[row]); });
    const Rows test = run.data->rows_with(Role::test);
    EXPECT_LT(largest_gap(select(predict_table(run, *points).results.predicted, test),
                          select(expected.column("predicted").numbers, test)),
              1e-4);
    const auto afresh = continue_run(run, 10);
    EXPECT_FALSE(afresh->of_earlier_model());
    EXPECT_THAT(codes(afresh->warnings), Contains("earlier_model"));
}

}  // namespace
}  // namespace bsps::test
