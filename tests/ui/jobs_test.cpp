#include "tests/ui/jobs.h"

#include <QComboBox>
#include <QKeySequence>
#include <QPlainTextEdit>

#include "core/base/text.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

class TutorialJob : public Window {
protected:
    /// Runs the commands that the Share step shows, and compares each file that they write with the window's.
    void expect_repeatable(const std::vector<std::string>& files) {
        user.click("Share step");
        user.settle();
        folder.must("mkdir window; mv " + join(files, " ") + " window");
        folder.must(user.find<QPlainTextEdit>("Command")->toPlainText().toStdString());
        for (const std::string& file : files) {
            // A PDF holds the time at which it was made.
            const char* comparison = file.ends_with(".pdf") ? "cmp <(pdftoppm -r 50 {0}) <(pdftoppm -r 50 window/{0})"
                                                            : "cmp {0} window/{0}";
            folder.must(fmt::format(fmt::runtime(comparison), file));
        }
    }

    Jobs jobs{user, folder / ""};
};

TEST_F(TutorialJob, Habitat) {
    jobs.habitat();
    const auto& run = *user.document().run();
    EXPECT_EQ(run.recipe.response, "present");
    EXPECT_THAT(user.document().findings().at(leader_finding).answer,
                testing::ContainsRegex("climate envelope[^.]*. That is mostly in the west"));
    EXPECT_TRUE(user.shows("(sensitivity)") && user.shows("(specificity), so the TSS is"));
    EXPECT_EQ(QImage(ui::qs(folder / "trust.png")).width(), 1004);  // 85 mm at 300 dpi

    const Table cells = RasterSource(folder / "habitat.tif").sample(run.data->x, run.data->y);
    for (std::size_t row = 0; row < cells.rows(); ++row)
        ASSERT_EQ(cells.columns.back().numbers[row], cells.columns.front().numbers[row] >= run.cutoff ? 1 : 0);
    EXPECT_THAT(folder.must("gdalinfo habitat.tif"),
                testing::AllOf(HasSubstr("Description = present"), HasSubstr("capercaillie")));
    expect_repeatable({"trust.png", "present.png", "habitat.tif"});

    jobs.board();
    EXPECT_THAT(folder.must("pdftotext weights.pdf - | tr -s ' '"),
                testing::AllOf(HasSubstr("(c) Random forest"), HasSubstr("(d) What all")));
    for (const char* pages : {"board.pdf", "-l 1 board_report.pdf"})
        EXPECT_THAT(
            folder.must(fmt::format("pdftotext {} - | tr '\\n' ' '", pages)),
            testing::AllOf(HasSubstr("The survey team"), HasSubstr("The chance of capercaillie is highest near")));
    EXPECT_THAT(folder.must("pdftotext board.pdf -"), HasSubstr("rangers"));
}

TEST_F(TutorialJob, HousePrices) {
    jobs.prices();
    const Table table = read_table(folder / "neighbourhoods.xlsx");
    EXPECT_EQ(table.rows(), 28);
    // The mean price of the 443 sales in North Ames.
    const std::size_t north =
        std::ranges::find(table.column("rows").numbers, 443) - table.column("rows").numbers.begin();
    EXPECT_EQ(table.column("name").text(north), "North_Ames");
    EXPECT_NEAR(table.column("observed").numbers[north], 145'097, 1);
    EXPECT_NEAR(table.column("predicted").numbers[north], 145'097, 4000);
    EXPECT_THAT(folder.must("pdfinfo council.pdf | tr -s ' '"), HasSubstr("Pages: 6"));
    // Inter 4 has one glyph for ” and for U+02EE, and Qt's PDF names the second.
    EXPECT_THAT(folder.must("pdftotext council.pdf - | tr '\\n' ' ' | sed 's/ˮ/”/g'"),
                testing::AllOf(HasSubstr("tells most about"), HasSubstr("“Area” matters most"), HasSubstr("at $")));

    user.on_file_dialog(folder / "project");
    user.press(QKeySequence::Save);
    user.settle();
    expect_repeatable({"neighbourhoods.xlsx", "council.pdf"});
}

TEST_F(TutorialJob, Council) {
    jobs.council();
    const auto& run = *user.document().run();
    ASSERT_EQ(user.document().selection()->size(), 1);
    const std::size_t house = user.document().selection()->front();
    EXPECT_TRUE(user.shows("at typical values of") && user.shows("in a typical case"));
    EXPECT_THAT(folder.must("pdfinfo house.pdf | tr -s ' '"), HasSubstr("Pages: 1\n"));
    EXPECT_THAT(folder.must("pdftotext -layout house.pdf - | sed 's/\\xc2\\xa0/ /g' | tr -s ' \\n' ' '"),
                testing::AllOf(HasSubstr("House price is predicted at $"), HasSubstr("Most similar"),
                               HasSubstr("Area: " + std::string(run.table->column("area").text(house)))));
    expect_repeatable({"typical_house.png", "house.pdf"});
}

TEST_F(TutorialJob, Soil) {
    jobs.soil();
    EXPECT_THAT(folder.must("gdalinfo zinc.tif"),
                testing::AllOf(HasSubstr("Unit Type: mg/kg"), HasSubstr("Chance of exceeding 500 mg/kg")));
    const Table fields = read_table(folder / "fields.csv");
    ASSERT_EQ(fields.rows(), 3);
    EXPECT_EQ(fields.column("name").text(2), "North bank");
    for (std::size_t row = 0; row < 3; ++row) {
        EXPECT_LT(fields.column("lower").numbers[row], fields.column("predicted").numbers[row]);
        EXPECT_GT(fields.column("upper").numbers[row], fields.column("predicted").numbers[row]);
    }
    expect_repeatable({"zinc.tif", "zinc.png", "fields.csv"});
}

TEST_F(TutorialJob, Site) {
    jobs.seen = [&](const std::string& step) {
        const std::map<std::string, QString> sentences{{"amounts", "that ground weighs about"},
                                                       {"next", "The first takes away about"},
                                                       {"runs", "On the same 75 rows"}};
        if (sentences.contains(step)) {
            EXPECT_TRUE(user.shows(sentences.at(step))) << step;
        }
        if (step != "changed") return;
        // The commands repeat the first run, and so need its file.
        const std::string commands = user.document().commands();
        folder.must("mkdir again; cp boreholes.csv later.csv; head -76 later.csv > again/boreholes.csv");
        std::string moved = commands;
        replace_all(moved, folder / "", folder / "again/");
        folder.must("cd again; " + moved);
        folder.must("for file in amounts.csv holes.gpx plan.png; do cmp $file again/$file || exit 1; done");
    };
    jobs.site();
    const Table amounts = read_table(folder / "amounts.csv");
    const auto amount = [&](const char* name) { return amounts.column(name).numbers.front(); };
    // The fence's rectangle, less its corner and the building.
    EXPECT_NEAR(amount("square_metres"), 300 * 200 - 70 * 60 / 2.0 - 60 * 40, 200);
    EXPECT_NEAR(amount("tonnes_above_upper"), 1.5 * 1.7 * amount("area_above_upper"), 0.1);
    EXPECT_THAT(folder.must("ogrinfo -so holes.gpx waypoints"), HasSubstr("Feature Count: 10"));
    EXPECT_THAT(folder.must("gdalinfo difference.tif"), HasSubstr("Description = difference"));
    EXPECT_THAT(folder.must("pdftotext site.pdf - | tr '\\n' ' '"),
                testing::AllOf(HasSubstr("Lead is over 200 mg/kg on about"), HasSubstr("With 10 more samples"),
                               HasSubstr("On 5 new observations")));
    EXPECT_THAT(folder.must("pdftotext site_slides.pdf - | tr '\\n' ' '"),
                testing::AllOf(HasSubstr("than the one before"), HasSubstr("could not know 5 new observations")));
    EXPECT_THAT(folder.must("pdftotext -raw site_slides.pdf -"),
                testing::Not(testing::ContainsRegex("(mg/|200)\n(kg|mg)")));
    EXPECT_FALSE(user.document().stale());
    EXPECT_EQ(user.document().run()->settings.units, "mg/kg");

    // The table that an undo brings back is as out of date as it was.
    for (int edit = 0; edit < 2; ++edit) user.press(QKeySequence::Undo);
    user.settle();
    EXPECT_EQ(user.document().project().runs.size(), 1);
    Driver::wait_until([this] { return user.shows("boreholes.csv has changed"); }, 30);
    for (int edit = 0; edit < 2; ++edit) user.press(QKeySequence::Redo);
    user.settle();
    EXPECT_FALSE(user.shows("boreholes.csv has changed"));

    user.click("Check step");
    user.click("All runs");
    user.type("Name of the run", "<b>phase two");
    user.on_file_dialog(folder / "project");
    user.press(QKeySequence::Save);
    user.settle();
    const Questions questions = user.document().project().questions;
    folder.must("head -40 later.csv > boreholes.csv");
    user.open(folder / "project.gpkg");
    EXPECT_EQ(user.document().project().questions, questions);
    EXPECT_EQ(user.document().run()->name, "<b>phase two");
    user.click("Read it again");
    user.settle();
    EXPECT_TRUE(user.shows("seems to be cut short"));
    EXPECT_FALSE(user.document().modified());
}

TEST_F(TutorialJob, Rain) {
    testing::internal::CaptureStderr();
    jobs.rain();
    EXPECT_THAT(testing::internal::GetCapturedStderr(), Not(HasSubstr("HDF5")));
    const auto& run = *user.document().run();
    EXPECT_THAT(run.data->names, ElementsAre("chirps", "persiann"));
    EXPECT_EQ(run.data->usable_rows().size(), 8125);
    // 1 July 1983 is 4,929 days after 1 January 1970.
    EXPECT_THAT(folder.must("gdalinfo NETCDF:july.nc:predicted"),
                testing::AllOf(HasSubstr("NETCDF_DIM_time_DEF={31,"), HasSubstr("NETCDF_DIM_time_VALUES={4929,")));
    const Table total = read_table(folder / "july.csv");
    ASSERT_EQ(total.rows(), 1);
    // The gauges in the region caught 128 mm on average.
    EXPECT_LT(total.column("lower").numbers[0], 128);
    EXPECT_GT(total.column("upper").numbers[0], 128);
    EXPECT_LT(total.column("upper").numbers[0], 2 * total.column("lower").numbers[0]);

    user.click("Explore step");
    user.choose("One date, or a period", "One date");
    user.click("Play");
    Driver::wait_until([&] { return user.find<QComboBox>("First date")->currentText() >= "1983-07-03"; });
    user.click("Pause");
    user.document().select({0});
    user.settle();
    EXPECT_TRUE(user.find("Series of the selection")->isVisible());
    EXPECT_LE(user.window.minimumSizeHint().height(), 600);
    user.window.resize(1280, 600);
    user.settle();
    user.click("Clear");
    user.settle();
    EXPECT_EQ(user.window.height(), 600);
    expect_repeatable({"july.png", "july.csv", "july.nc"});
}

TEST_F(Window, AFileBecomesAnExportedMapWithinTenClicks) {
    user.on_file_dialog(source_file("resources/examples/tutorial/soil.gpkg"));
    for (const char* name : {"Open a file…", "Next: Models", "Make the best map", "Share step"}) {
        user.click(name);
        user.settle();
    }
    user.on_dialog([&] { user.click("Predict"); });
    user.on_file_dialog(folder / "zinc.tif");
    user.click("Predict over an area…");
    user.settle();
    EXPECT_LE(user.clicks, 10);
    EXPECT_THAT(folder.files(), Contains("zinc.tif"));
}

}  // namespace
}  // namespace bsps::test
