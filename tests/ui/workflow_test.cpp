#include <QApplication>
#include <QClipboard>
#include <QDragEnterEvent>
#include <QDropEvent>
#include <QGuiApplication>
#include <QImage>
#include <QKeySequence>
#include <QMessageBox>
#include <QMimeData>
#include <QStandardPaths>
#include <QString>
#include <QTableWidget>
#include <QTest>
#include <QUrl>
#include <Qt>

#include "core/base/text.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/reader.h"
#include "core/narrative/model_text.h"
#include "core/project/project_file.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

TEST_F(Window, TheModelTabGivesTheTermsAndEveryDecision) {
    open_halves();
    run_quickly();
    user.click("Check step");
    user.click("Model");
    user.settle();
    EXPECT_TRUE(user.shows("The response is the link plus noise"));
    const bsps::Run& run = *user.document().run();
    EXPECT_EQ(user.window.findChild<QTableWidget*>("model_terms")->rowCount(), model_terms(run).size());
    ASSERT_FALSE(run.decisions.empty());
    for (const Decision& decision : run.decisions) EXPECT_TRUE(user.shows(ui::qs(decision.reason))) << decision.rule;
}

TEST_F(Window, FromOpenToAnExportedGeoTiff) {
    open_halves();
    EXPECT_TRUE(user.shows("200 rows and 12 columns"));
    user.on_dialog([&] {
        user.type("Search", "4326");
        user.click("Use it");
    });
    user.click("CRS");
    user.click("Next: Models");
    user.settle();
    EXPECT_TRUE(user.shows("2 models to combine"));
    user.run();
    EXPECT_TRUE(user.shows("Converged"));
    user.click("Share step");
    user.on_dialog([&] {
        user.type("Cell size (degree)", "0.02");
        user.click("Export");
    });
    user.on_file_dialog(folder / "weights");
    user.click("Weight maps…");
    user.settle();
    EXPECT_THAT(folder.must("gdalinfo weights.tif"),
                testing::AllOf(HasSubstr("ID[\"EPSG\",4326]"), HasSubstr("Description = weight_west")));
    const std::vector<double> west =
        RasterSource(folder / "weights.tif").sample(std::array{0.15, 0.85}, std::array{0.5, 0.5}).columns[2].numbers;
    EXPECT_NEAR(west[0], 1, 0.25);
    EXPECT_NEAR(west[1], 0, 0.25);
}

TEST_F(Window, StopKeepsTheDrawsAndContinueAddsToThem) {
    open_halves();
    start_endless_run();
    Driver::wait_until([&] { return user.shows("A provisional map"); });
    user.click("Stop");
    user.settle();
    ASSERT_TRUE(user.document().run() && user.document().run()->stopped);
    const std::size_t draws = user.document().run()->posterior->total_draws();
    user.click("Continue");
    user.settle();
    EXPECT_GT(user.document().run()->posterior->total_draws(), draws);
    EXPECT_EQ(user.document().project().runs.size(), 1);
    EXPECT_TRUE(user.shows("Converged"));
}

TEST_F(Window, ClosingDuringARunAsksFirst) {
    open_halves();
    start_endless_run();
    user.on_dialog([&] { user.click("Cancel"); });
    user.window.close();
    EXPECT_TRUE(user.window.isVisible() && user.document().run_task().busy());
    user.on_dialog([&] {
        QTest::mouseClick(qobject_cast<QMessageBox*>(QApplication::activeModalWidget())->button(QMessageBox::Discard),
                          Qt::LeftButton);
    });
    user.window.close();
    user.settle();
    EXPECT_FALSE(user.window.isVisible());
}

TEST_F(Window, AnEditMarksResultsStaleAndUndoRestoresThem) {
    explore_halves();
    EXPECT_FALSE(user.shows("out of date"));
    user.click("Models step");
    user.settle();
    user.click("Remove");
    user.click("Explore step");
    user.settle();
    EXPECT_TRUE(user.shows("out of date"));
    user.press(QKeySequence::Undo);
    user.settle();
    EXPECT_FALSE(user.shows("out of date"));
    EXPECT_EQ(user.document().settings().candidates.size(), 2);
    user.press(QKeySequence("Ctrl+Y"));
    EXPECT_EQ(user.document().settings().candidates.size(), 1);
}

TEST_F(Window, ASavedProjectReopensWithItsSourceGone) {
    explore_halves();
    const std::vector<double> predicted = user.document().run()->results.predicted;
    user.on_file_dialog(folder / "saved");
    user.press(QKeySequence::Save);
    user.settle();
    user.press(QKeySequence("Ctrl+W"));
    EXPECT_FALSE(user.document().is_open());
    folder.must("rm data.csv");
    QMimeData dropped;
    dropped.setUrls({QUrl::fromLocalFile(ui::qs(folder / "saved.gpkg"))});
    QDragEnterEvent enter({50, 50}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
    QDropEvent drop({50, 50}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
    QApplication::sendEvent(&user.window, &enter);
    QApplication::sendEvent(&user.window, &drop);
    user.settle();
    EXPECT_EQ(user.document().run()->results.predicted, predicted);
    EXPECT_TRUE(user.shows("Which model is the most accurate"));
    EXPECT_FALSE(user.document().stale());
}

TEST_F(Window, OtherWorkNeverCancelsASaveOrAnExport) {
    explore_halves();
    ui::Document& document = user.document();
    document.save(ui::qs(folder / "saved.gpkg"));
    document.reread([](ReadOptions& options) { options.missing_words = {"none"}; });
    for (const char* name : {"first.csv", "second.csv"})
        document.export_file(ui::qs(folder / name), [](const StagedFile& file, const Job&) {
            file.write("whole");
            return Notices();
        });
    user.settle();
    EXPECT_THAT(folder.files(), ElementsAre("data.csv", "first.csv", "saved.gpkg"));
    EXPECT_TRUE(user.shows("Another export is under way"));
}

TEST_F(Window, AnExportSparesTheUsersOwnStyleBesideIt) {
    explore_halves();
    folder.write("weights.qml", "mine");
    user.click("Share step");
    user.on_dialog([&] { user.click("Export"); });
    user.on_file_dialog(folder / "weights");
    user.click("Weight maps…");
    user.settle();
    EXPECT_TRUE(user.shows("weights.qml exists"));
    EXPECT_EQ(contents_of(folder / "weights.qml"), "mine");
}

TEST_F(Window, ProblemsAppearBesideTheirCauseWithARemedy) {
    user.open(folder.write("empty.csv", ""));
    EXPECT_TRUE(user.shows("empty.csv is empty"));
    const std::string csv =
        two_halves_csv(60) + "00061,0.5,0.5,<b>lost</b>,0,0,left,train,0,1,0,1\n00062,,0.5,1,0,0,left,train,0,1,0,1\n";
    user.open(folder.write("data.csv", csv));
    EXPECT_TRUE(user.shows("row 61 (line 62), column \"response\": \"<b>lost</b>\" is not a number"));
    user.click("Count “<b>lost</b>” as missing");
    user.settle();
    EXPECT_EQ(user.document().preview().stage, Preview::Stage::ready);
    user.choose("Rows that cannot be used", "Row 62: no coordinates");
    EXPECT_THAT(*user.document().selection(), ElementsAre(61));
}

TEST_F(Window, ModelsAreAttachedAndBuilt) {
    open_halves();
    folder.must(
        "cut -d, -f1,9,10 data.csv | head -151 | sed 's/west/far/g' > other.csv; gdal_create -outsize 4 4 -a_ullr 0 1 "
        "1 0 -burn 0.5 -ot Float32 flat.tif");
    user.click("Models step");
    user.on_file_dialog(folder / "other.csv");
    user.on_dialog([&] {
        Driver::wait_until([&] { return user.shows("150 of 200 rows have a match"); }, 30);
        user.click("Use these");
    });
    user.click("From another table…");
    user.on_file_dialog(folder / "flat.tif");
    user.on_dialog([&] { user.click("Attach"); });
    user.click("From rasters…");
    user.on_dialog([&] {
        user.choose("Kind", "Linear");
        user.click("Use this model");
    });
    user.click("Build a model…");
    user.settle();
    user.click("Suggest models");
    user.settle();
    run_quickly();
    std::vector<std::string> names = user.document().run()->data->names;
    names.resize(6);  // kriging's partners follow
    EXPECT_THAT(names, ElementsAre("west", "east", "far", "flat", "model", "kriging"));
    user.click("Check step");
    user.click("Many splits");
    user.type("Folds", "2");
    user.click("Validate");
    user.settle();
    EXPECT_TRUE(user.shows("On 2 folds that match the map"));
}

TEST_F(Window, EveryExportWritesItsFile) {
    user.click("Zinc along the Meuse");
    user.settle();
    user.run();
    user.click("Share step");
    for (const auto& [opener, name] :
         {std::pair{"Points…", "p.csv"}, {"Draws…", "d.csv"}, {"Report…", "r.html"}, {"Report…", "r.pdf"}}) {
        user.on_file_dialog(folder / name);
        user.click(opener);
        user.settle();
    }
    user.on_dialog([&] { user.click("Predict"); });
    user.on_file_dialog(folder / "area.tif");
    user.click("Predict over an area…");
    user.settle();
    folder.must("ogr2ogr places.gpkg -select zinc '" + source_file("resources/examples/meuse/samples.shp") + "'");
    user.on_file_dialog(folder / "places.gpkg");
    user.on_file_dialog(folder / "new.csv");
    user.click("Predict at new points…");
    user.settle();
    EXPECT_LT(largest_gap(read_table(folder / "new.csv").column("predicted").numbers,
                          read_table(folder / "p.csv").column("predicted").numbers),
              1e-3);
    EXPECT_EQ(RasterSource(folder / "area.tif").grid().columns, 78);
    EXPECT_EQ(read_table(folder / "d.csv").rows(), user.document().run()->posterior->total_draws());
    EXPECT_NE(contents_of(folder / "r.html").find("Is the combination better?"), std::string::npos);
    EXPECT_TRUE(contents_of(folder / "r.pdf").starts_with("%PDF"));
    user.click("Copy");
    EXPECT_TRUE(QGuiApplication::clipboard()->text().startsWith("bsps fit "));

    for (const auto& [slide, title] : {std::pair{"3", "most accurate"}, {"2", "The combined map"}}) {
        user.choose("Slides", slide);
        for (const std::string format : {"PNG", "SVG", "PDF", "Picture"}) {
            user.on_dialog([&] {
                user.choose("As", ui::qs(format));
                user.type("Width", "254");
                user.type("Resolution", "100");
                user.click("Export");
            });
            if (format != "Picture") user.on_file_dialog(folder / slide);
            QGuiApplication::clipboard()->clear();
            user.click("Save as a figure…");
            user.settle();
        }
        EXPECT_EQ(QImage(ui::qs(folder / slide + ".png")).width(), 1000);
        EXPECT_EQ(QGuiApplication::clipboard()->image().width(), 1000);
        EXPECT_NE(contents_of(folder / slide + ".svg").find(title), std::string::npos);
        EXPECT_TRUE(contents_of(folder / slide + ".pdf").starts_with("%PDF"));
    }
}

}  // namespace
}  // namespace bsps::test
