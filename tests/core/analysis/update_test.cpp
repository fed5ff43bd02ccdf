#include "core/base/text.h"
#include "core/io/reader.h"
#include "core/narrative/comparison_text.h"
#include "core/project/project_file.h"
#include "tests/support/simulated_site.h"

namespace bsps::test {
namespace {

int circles_in(const std::string& svg) {
    int count = 0;
    for (const std::string tag : {"<circle", "<ellipse"}) {
        for (std::size_t at = svg.find(tag); at != std::string::npos; at = svg.find(tag, at + 1)) ++count;
    }
    return count;
}

class Update : public testing::Test {
protected:
    void SetUp() override {
        folder.write("all.csv", SimulatedSite(2).csv());
        folder.must("head -66 all.csv > site.csv");
    }

    void fit_site(const std::string& more, const std::string& data = "site.csv",
                  const std::string& out = "site.gpkg") const {
        folder.must(
            "bsps fit " + data +
            " --response lead --crs EPSG:32632 --transform log --model k=kriging --model i=idw --overwrite --out " +
            out + " " + more);
    }

    /// The message, after checking that nothing was written.
    std::string refusal_of(const std::string& data) const {
        const std::string before = contents_of(folder / "site.gpkg");
        const Scratch::Outcome outcome = folder.run("bsps update site.gpkg " + data + " --out site.gpkg --overwrite");
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(contents_of(folder / "site.gpkg") == before);
        return outcome.err;
    }

    Scratch folder;
};

TEST_F(Update, GivesAFreshFitAndTestsTheEarlierRunOnTheNewRows) {
    for (const std::string id : {"", "--id hole"}) {
        folder.must("head -66 all.csv > site.csv; rm -f *.gpkg *.tif");
        fit_site(id + " --label Pb");
        folder.must(
            "(head -1 all.csv; tail -5 all.csv) > new.csv; bsps predict site.gpkg new.csv --out foreseen.csv "
            "--overwrite");
        // The new rows come first.
        folder.must("(cat new.csv; sed -n 2,66p all.csv) > site.csv");
        const std::string said = folder.must("bsps update site.gpkg --out site.gpkg --overwrite");
        EXPECT_THAT(said, HasSubstr("5 new, 0 changed and 0 gone"));
        fit_site(id + " --label Pb", "site.csv", "fresh.gpkg");
        const Project project = load_project(folder / "site.gpkg");
        ASSERT_EQ(project.runs.size(), 2);
        EXPECT_EQ(project.runs[1]->results.predicted,
                  load_project(folder / "fresh.gpkg").latest_run().results.predicted);
        EXPECT_EQ(project.runs[1]->settings.label, "Pb");
        EXPECT_EQ(run_label(project, 1), "Run 2: 5 more rows");

        const RunComparison comparison = RunComparison::of(*project.runs[0], *project.runs[1]);
        const Table foreseen = read_table(folder / "foreseen.csv");
        std::vector<double> misses = read_table(folder / "new.csv").column("lead").numbers;
        for (std::size_t k = 0; k < 5; ++k) misses[k] = std::abs(misses[k] - foreseen.column("predicted").numbers[k]);
        EXPECT_NEAR(comparison.new_rows.value().mean_miss, mean(misses), 1e-6);
        EXPECT_EQ(comparison.scores.value().rows, 65);
        EXPECT_TRUE(comparison.options.empty());
    }
}

TEST_F(Update, TheMapOfTheChangeTakesAFiguresOptionsAndMarksTheNewSamples) {
    fit_site("--id hole");
    folder.must("(cat site.csv; tail -5 all.csv) > more.csv; bsps update site.gpkg more.csv --out later.gpkg");
    const auto figure = [&](const std::string& options) {
        folder.must("bsps figure later.gpkg --change --overwrite --out change.svg " + options);
        return contents_of(folder / "change.svg");
    };
    const std::string plain = figure("");
    EXPECT_THAT(plain, testing::AllOf(HasSubstr("New sample"), HasSubstr("purple")));
    EXPECT_THAT(figure("--breaks=-17.5,13.25 --ramp 'Brown to green'"),
                testing::AllOf(HasSubstr("17.5"), HasSubstr("13.25"), testing::Not(HasSubstr("purple"))));
    EXPECT_THAT(figure("--threshold 300"), testing::Not(HasSubstr("The limit")));
    // Each sample, and the one in the key, is a rim and a disc.
    const int without_samples = circles_in(figure("--samples none"));
    EXPECT_EQ(circles_in(plain) - without_samples, 2 * (5 + 1));
    EXPECT_EQ(circles_in(figure("--samples dots")) - without_samples, 2 * (70 + 1));
}

TEST_F(Update, TheMapOfTheChangeAtPointsSaysWhyTheNewOnesAreFaint) {
    folder.write("halves.csv", two_halves_csv(90));
    folder.must(
        "head -81 halves.csv > fewer.csv; bsps fit fewer.csv --response response --id id --method vb --out a.gpkg");
    for (const auto& [data, has_new_rows] : {std::pair{"fewer.csv", false}, {"halves.csv", true}}) {
        folder.must(fmt::format("bsps update a.gpkg {} --out b.gpkg --overwrite", data));
        folder.must("bsps figure b.gpkg --change --out change.svg --overwrite");
        EXPECT_EQ(contents_of(folder / "change.svg").find("Not in both runs") != std::string::npos, has_new_rows);
    }
}

TEST_F(Update, InATotalOfDatesAStationIsNewIfAnyOfItsReadingsIs) {
    std::string earlier = "x,y,date,rain\n";
    std::string late_readings;
    for (int station = 0; station < 20; ++station) {
        for (int day = 10; day < 16; ++day) {
            const bool came_late = station < 2 && day == 13;
            (came_late ? late_readings : earlier) += fmt::format("{},{},2021-03-{},{}\n", station % 4, station % 5, day,
                                                                 std::sin(station * day) + std::cos(day));
        }
    }
    folder.write("rain.csv", earlier);
    folder.write("more.csv", earlier + late_readings);
    folder.must("bsps fit rain.csv --response rain --time date --auto --method vb --out a.gpkg");
    folder.must("bsps update a.gpkg more.csv --out b.gpkg");
    const auto circles = [&](const std::string& options) {
        folder.must("bsps figure b.gpkg --change --when 2021-03-11..2021-03-14 --sum --overwrite --out c.svg " +
                    options);
        return circles_in(contents_of(folder / "c.svg"));
    };
    EXPECT_EQ(circles("") - circles("--samples none"), 2 * (2 + 1));
}

TEST_F(Update, NamesALossAndLeavesTheProjectAlone) {
    fit_site("--id hole");
    folder.must("cut -d, -f1-3 all.csv > narrow.csv; head -50 all.csv > short.csv; head -c -3 site.csv > torn.csv");
    EXPECT_THAT(refusal_of("narrow.csv"), HasSubstr("has lost these columns: \"lead\""));
    EXPECT_THAT(refusal_of("short.csv"), HasSubstr("cut short: it lacks 16 of the earlier 65 rows"));
    EXPECT_THAT(refusal_of("torn.csv"), HasSubstr("cut short within its last row"));
    folder.must("awk -F, -v OFS=, 'NR > 1 { $2 = $2 / 1e5; $3 = $3 / 1e5 } 1' all.csv > degrees.csv");
    EXPECT_THAT(refusal_of("degrees.csv"), HasSubstr("changed its CRS"));
    EXPECT_THAT(folder.must("bsps update site.gpkg short.csv --accept-losses --out less.gpkg"), HasSubstr("16 gone"));

    folder.must(
        "ogr2ogr -a_srs EPSG:32632 -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo KEEP_GEOM_COLUMNS=NO holes.shp "
        "site.csv");
    fit_site("", "holes.shp");
    folder.must("ogr2ogr -t_srs EPSG:4326 moved.shp holes.shp");
    EXPECT_THAT(refusal_of("moved.shp"), HasSubstr("changed its CRS, from WGS 84 / UTM zone 32N to WGS 84"));
}

TEST_F(Update, TwoRunsAreComparedOnTheSameRowsAndCells) {
    fit_site("");
    folder.must(
        "bsps fit site.csv --response lead --crs EPSG:32632 --transform log --model i=idw --method vb --out "
        "plain.gpkg");
    const std::string said = folder.must("bsps compare site.gpkg plain.gpkg --raster difference.tif --cell 10");
    EXPECT_THAT(said, testing::AllOf(HasSubstr("The rows are the same."), HasSubstr("without k"), HasSubstr("quick")));
    folder.must("bsps predict site.gpkg --cell 10 --out site.tif; bsps predict plain.gpkg --cell 10 --out plain.tif");
    const auto at_a_cell = [&](const std::string& file) {
        return std::stod(folder.must("gdallocationinfo -valonly -b 1 -geoloc " + file + " 500105 5000055"));
    };
    EXPECT_NEAR(at_a_cell("difference.tif"), at_a_cell("plain.tif") - at_a_cell("site.tif"), 1e-3);

    const Project first = load_project(folder / "site.gpkg");
    const Project second = load_project(folder / "plain.gpkg");
    const RunComparison::PairedScores scores =
        RunComparison::of(first.latest_run(), second.latest_run()).scores.value();
    EXPECT_NEAR(scores.first, first.latest_run().verdicts.own_score, 1e-6);
    EXPECT_NEAR(scores.change.value, second.latest_run().verdicts.own_score - scores.first, 1e-6);
    EXPECT_THAT(folder.run("bsps compare site.gpkg").err, HasSubstr("fewer than two runs"));
}

}  // namespace
}  // namespace bsps::test
