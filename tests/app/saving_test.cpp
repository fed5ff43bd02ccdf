#include <map>

#include "core/io/files.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

struct Output {
    std::string name;
    std::string command;     ///< That the name completes.
    std::string side_files;  ///< Of an earlier file of that name.
};

class Saving : public testing::Test {
protected:
    void SetUp() override {
        folder.write("data.csv", two_halves_csv(100));
        folder.must("mkdir out; " + fitting + "p.gpkg");
    }

    /// With whatever is hidden there.
    std::string old_files() const {
        return folder.must("cd out; find . -mindepth 1 | sort; cat $(find . -type f | sort)");
    }

    const std::string fitting = "bsps fit data.csv --response response --crs EPSG:4326 --method vb --out ";
    Scratch folder;
};

// NOLINTNEXTLINE(misc-multiple-inheritance): the way GoogleTest gives a fixture a parameter.
class SavingEachFormat : public Saving, public testing::WithParamInterface<Output> {};

TEST_P(SavingEachFormat, WhicheverStepFailsTheOldFilesAreWhole) {
    const auto& [name, command, side_files] = GetParam();
    const std::string saving = (command.empty() ? fitting : "bsps " + command + " ") + "out/" + name + " --overwrite";
    if (command.find("kriged") != std::string::npos)
        folder.must(
            "bsps fit data.csv --response response --crs EPSG:4326 --method vb --model a=kriging --out kriged.gpkg");
    std::size_t refusals = 0;
    for (int step = 1;; ++step) {
        folder.must(fmt::format("rm -rf out failed; mkdir out; cd out; for f in {} {}; do echo old $f > $f; done", name,
                                side_files));
        const std::string before = old_files();
        const Scratch::Outcome outcome =
            folder.run(fmt::format("ASAN_OPTIONS=verify_asan_link_order=0 LD_LIBRARY_PATH=$(dirname \"$(which bsps)\") "
                                   "LD_PRELOAD=libfailing_files.so BSPS_FAIL_AT={} BSPS_FAILED=failed {}",
                                   step, saving));
        if (outcome.status == 0) {
            EXPECT_THAT(old_files(), Not(testing::AnyOf(HasSubstr("old o."), HasSubstr(".bsps-")))) << step;
        } else {
            ++refusals;
            EXPECT_THAT(outcome.err, HasSubstr("No space left")) << step;
            // A finished fit is kept there.
            EXPECT_EQ(std::filesystem::remove(folder / "out/o.recovery.gpkg"), command.empty()) << step;
            EXPECT_EQ(old_files(), before) << step;
        }
        if (!std::filesystem::exists(folder / "failed")) break;
    }
    EXPECT_GE(refusals, 3);  // making the folder, flushing and renaming
}

INSTANTIATE_TEST_SUITE_P(
    Each, SavingEachFormat,
    testing::Values(Output{"o.gpkg", "", "o.gpkg-wal"}, Output{"o.csv", "export p.gpkg --points", ""},
                    Output{"o.gpkg", "export p.gpkg --points", "o.gpkg-journal"},
                    Output{"o.geojson", "export p.gpkg --points", ""}, Output{"o.xlsx", "export p.gpkg --points", ""},
                    Output{"o.shp", "export p.gpkg --points", "o.dbf o.shx o.prj o.cpg o.qix o.SBN"},
                    Output{"o.tif", "export p.gpkg --cell 0.1 --raster", "o.qml o.tif.ovr o.tif.aux.xml o.tfw"},
                    Output{"o.nc", "export p.gpkg --cell 0.1 --raster", "o.nc.aux.xml"},
                    Output{"o.html", "report p.gpkg --out", ""}, Output{"o.pdf", "slides p.gpkg --out", ""},
                    Output{"o.png", "figure p.gpkg --out", "o.png.aux.xml"}, Output{"o.svg", "figure p.gpkg --out", ""},
                    Output{"o.pptx", "slides p.gpkg --out", ""},
                    Output{"o.fgb", "predict kriged.gpkg --cell 0.1 --contours", ""},
                    Output{"o.kml", "predict kriged.gpkg --cell 0.1 --contours", ""}));

TEST_F(Saving, AFileThatAppearsDuringTheWorkIsLeftAlone) {
    StagedFile file(folder / "out/new.csv", false);
    file.write("ours");
    folder.write("out/new.csv", "theirs");
    EXPECT_THAT(refusal([&] { file.commit(); }), HasSubstr("has appeared"));
    EXPECT_EQ(contents_of(folder / "out/new.csv"), "theirs");
}

TEST_F(Saving, NoOutputTakesThePlaceOfAnInputOrOfAnotherOutput) {
    folder.must(
        "ogr2ogr source.gpkg data.csv; ln data.csv same.csv; bsps fit source.gpkg --response response --x x --y y "
        "--draws 50 --overwrite --out q.gpkg");
    for (const auto& [command, cause] : {std::pair{"continue q.gpkg --out source.gpkg", "also an input"},
                                         {"export p.gpkg --points same.csv", "also an input"},
                                         {"export q.gpkg --points a.csv --draws ./a.csv", "files of their own"},
                                         {"export p.gpkg --points a.SHP", "End its name in"}})
        EXPECT_THAT(folder.run(fmt::format("bsps {} --overwrite", command)).err, HasSubstr(cause)) << command;
}

TEST_F(Saving, AFitWhoseNameIsTakenMeanwhileKeepsItsRun) {
    folder.write("data.csv", two_halves_csv(3000));
    const Scratch::Outcome outcome = folder.run(R"(
        bsps fit data.csv --response response --verbose --out out/o.gpkg 2>&1 | while read -r line; do
            echo "$line"
            if [[ $line == *"Finding neighbours"* ]]; then echo theirs > out/o.gpkg; fi
        done)");
    EXPECT_THAT(outcome.out, HasSubstr("has appeared"));
    EXPECT_EQ(contents_of(folder / "out/o.gpkg"), "theirs\n");
    folder.must("bsps summary out/o.recovery.gpkg");
}

TEST_F(Saving, AnAttachedRasterThatWasReplacedIsNamed) {
    const auto write_grid = [&](const std::string& cells) {
        folder.write("wet.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.5\n" + cells);
    };
    folder.write("new.csv", "x,y\n0.3,0.3\n");
    for (const char* attaching :
         {"--candidate wet=wet.asc --model near=idw", "--covariate wet=wet.asc --model m=linear:wet"}) {
        write_grid("1 2 3 4");
        folder.must(fitting + "p.gpkg --overwrite " + attaching);
        for (const char* cells : {"1 2 3 4", "4 3 2 1"}) {
            write_grid(cells);
            for (const char* output : {"--out map.tif", "new.csv --out points.csv"}) {
                const Scratch::Outcome outcome = folder.run(fmt::format("bsps predict p.gpkg {} --overwrite", output));
                EXPECT_EQ(outcome.status, 0) << outcome.err;
                EXPECT_EQ(outcome.err.find("wet.asc has changed") != std::string::npos, cells[0] == '4')
                    << attaching << output;
            }
        }
    }
}

}  // namespace
}  // namespace bsps::test
