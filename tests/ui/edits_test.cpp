#include <QHeaderView>
#include <QKeySequence>
#include <QLineEdit>
#include <QPushButton>
#include <QTableWidget>
#include <QTest>
#include <QTextBlock>
#include <QTextBrowser>

#include "core/project/project_file.h"
#include "core/project/wording.h"
#include "tests/ui/window_fixture.h"
#include "ui/widgets/help.h"

namespace bsps::test {
namespace {

TEST_F(Window, SavingKeepsACaptionThatIsBeingTyped) {
    explore_halves();
    user.click("Share step");
    user.settle();
    auto* caption = user.find<QLineEdit>("Caption");
    caption->setFocus();
    QTest::keyClicks(caption, "Half a thought");
    user.on_file_dialog(folder / "saved");
    user.press(QKeySequence::Save);
    user.settle();
    EXPECT_EQ(caption->text(), "Half a thought");
    EXPECT_EQ(load_project(folder / "saved.gpkg").slides.at(0).caption, "Half a thought");
}

TEST_F(Window, NewWordsLeaveARunCurrentAndColoursStay) {
    explore_halves();
    user.click("Models step");
    user.settle();
    user.on_dialog([&] {
        user.type("Name", "sunset");
        user.click("Use these");
    });
    user.click("Edit");
    user.click("Data step");
    user.type("Units", "kg");
    user.settle();
    EXPECT_FALSE(user.document().stale());
    EXPECT_THAT(user.document().run()->data->names, ElementsAre("sunset", "east"));
    EXPECT_THAT(user.document().findings().front().answer, HasSubstr(" kg"));

    user.click("Models step");
    user.settle();
    user.click("Remove");
    EXPECT_THAT(colour_numbers(user.document().settings().palette, {"east"}), ElementsAre(1));
}

TEST_F(Window, AMovedProjectKeepsItsBoundariesAndAreas) {
    explore_halves();
    const std::string path = folder.write(
        "half.geojson", R"({"type": "Polygon", "coordinates": [[[0, 0], [0.5, 0], [0.5, 1], [0, 1], [0, 0]]]})");
    user.document().edit("add a layer", [&](Project& project) {
        project.overlays = {path};
        project.questions.areas.by = path;
    });
    user.document().save(ui::qs(folder / "saved.gpkg"));
    user.settle();
    const double mean = user.document().areas()->areas.at(0).predicted;
    folder.must("mkdir away; mv saved.gpkg away; rm half.geojson");
    user.open(folder / "away/saved.gpkg");
    EXPECT_EQ(user.window.findChild<ui::MapGroup*>("explore")->basemap()->overlays.size(), 1);
    EXPECT_EQ(user.document().areas()->areas.at(0).predicted, mean);
}

TEST_F(Window, TablesSortByTheirNumbers) {
    explore_halves();
    const auto sort_by = [](QTableView* table, int column) {
        QHeaderView* header = table->horizontalHeader();
        QTest::mouseClick(header->viewport(), Qt::LeftButton, {}, {header->sectionViewportPosition(column) + 15, 8});
    };
    user.click("Data step");
    user.settle();
    auto* rows = user.find<QTableView>("Data table");
    sort_by(rows, 4);
    user.settle();
    std::vector<double> shown(200);
    for (int row = 0; row < 200; ++row) shown[row] = rows->model()->index(row, 4).data().toDouble();
    EXPECT_TRUE(std::ranges::is_sorted(shown));
    EXPECT_LT(shown.front(), -2);

    user.click("Decide step");
    user.click("Areas");
    user.choose("Areas", "district");
    user.settle();
    auto* areas = user.find<QTableWidget>("Table of areas");
    sort_by(areas, 3);
    const QString lowest = areas->item(0, 0)->text();
    const std::vector<AreaMeans::Area>& means = user.document().areas()->areas;
    EXPECT_EQ(lowest, means[0].predicted < means[1].predicted ? "left" : "right");
    sort_by(areas, 3);
    EXPECT_EQ(areas->item(1, 0)->text(), lowest);
}

TEST_F(Window, TheManualsLinksLeadToItsPages) {
    ui::show_manual(&user.window);
    auto* manual = user.window.findChild<QTextBrowser*>();
    QTextCursor link = manual->document()->find("A habitat map", 0, QTextDocument::FindCaseSensitively);
    link.setPosition(link.selectionStart() + 2);
    QTest::mouseClick(manual->viewport(), Qt::LeftButton, {}, manual->cursorRect(link).center());
    EXPECT_EQ(manual->source().fileName(), "habitat.md");
    const QVariant picture =
        manual->document()->resource(QTextDocument::ImageResource, QUrl("scaled:habitat_explore.png"));
    EXPECT_FALSE(picture.value<QImage>().isNull());
}

TEST_F(Window, EveryStepFitsASmallScreen) {
    explore_halves();
    user.window.resize(1280, 600);
    for (const char* step : {"Data", "Models", "Run", "Explore", "Check", "Decide", "Share"}) {
        user.click(step + QString(" step"));
        user.settle();
        EXPECT_EQ(user.window.size(), QSize(1280, 600)) << step;
        for (const QPushButton* button : user.window.findChildren<QPushButton*>())
            EXPECT_TRUE(!button->isVisible() || button->height() >= button->minimumSizeHint().height())
                << step << button->text().toStdString();
    }
}

TEST_F(Window, HoveringOverASurfaceShowsItsValue) {
    explore_halves();
    auto* map = user.find<ui::MapCanvas>("Main map");
    QString told;
    QObject::connect(map, &ui::MapCanvas::hovered, map, [&](const QString& text) { told = text; });
    for (const auto& [x, name] : {std::pair{0.2, "west"}, {0.8, "east"}}) {
        QMouseEvent move(QEvent::MouseMove, map->viewport().to_screen(x, 0.6), QPointF(), Qt::NoButton, {}, {});
        QApplication::sendEvent(map, &move);
        EXPECT_THAT(told.toStdString(), HasSubstr(name));
    }
}

}  // namespace
}  // namespace bsps::test
