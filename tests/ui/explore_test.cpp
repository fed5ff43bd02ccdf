#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QFileDialog>
#include <QImage>
#include <QLineEdit>
#include <QList>
#include <QListWidget>
#include <QMenuBar>
#include <QObject>
#include <QPainter>
#include <QPlainTextEdit>
#include <QPoint>
#include <QPointF>
#include <QPushButton>
#include <QTableView>
#include <QTest>
#include <QTimer>
#include <QWheelEvent>
#include <QWidget>
#include <Qt>

#include "core/analysis/map_points.h"
#include "core/project/project_file.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

TEST_F(Window, ASelectionInAnyViewShowsInTheOthers) {
    explore_halves();
    user.click("Small maps");
    user.settle();
    const Dataset& data = *user.document().run()->data;
    auto* map = user.find<ui::MapCanvas>("Main map");
    const auto at = [&](double x, double y) { return map->viewport().to_screen(x, y).toPoint(); };
    Driver::drag(map, {at(data.x[7], data.y[7])});
    user.settle();
    EXPECT_TRUE(user.shows("Selected site: 00008"));

    const QImage before = user.find("Weight of east")->grab().toImage();
    Driver::drag(map, {at(-0.02, -0.02), at(0.5, 1.02)}, Qt::ShiftModifier);
    user.settle();
    EXPECT_NEAR(user.document().selection()->size(), std::ranges::count_if(data.x, [](double x) { return x < 0.5; }),
                2);
    EXPECT_TRUE(user.shows("Selected area") && user.shows("held-out rows: Combined"));
    EXPECT_NE(user.find("Weight of east")->grab().toImage(), before);

    Driver::drag(map, {at(0, 0), at(1, 0), at(1, 1)}, Qt::ControlModifier);
    user.settle();
    EXPECT_GT(user.document().selection()->size(), 60);
    for (const std::size_t row : *user.document().selection()) EXPECT_LT(data.y[row], data.x[row] + 0.01);

    user.click("Check step");
    user.settle();
    QWidget* chart = user.find("How close are the predictions?");
    Driver::drag(chart, {{1, 1}, chart->rect().bottomRight()});
    EXPECT_EQ(*user.document().selection(), user.document().run()->judged().data->rows_with(Role::test));

    user.click("Data step");
    user.settle();
    auto* table = user.find<QTableView>("Data table");
    EXPECT_TRUE(table->model()->index(5, 1).data(Qt::BackgroundRole).isValid());
    EXPECT_FALSE(table->model()->index(6, 1).data(Qt::BackgroundRole).isValid());
    QTest::mouseClick(table->viewport(), Qt::LeftButton, {}, {20, 10});
    EXPECT_THAT(*user.document().selection(), ElementsAre(table->rowAt(10)));
}

TEST_F(Window, SmallMapsPanAndZoomWithTheLargeOne) {
    explore_halves();
    user.click("Small maps");
    user.settle();
    auto* map = user.find<ui::MapCanvas>("Main map");
    const QPointF anchor(150, 90);
    const QPointF place = map->viewport().to_map(anchor);
    const double scale = map->viewport().scale;
    QWheelEvent wheel(anchor, anchor, {}, {0, 240}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(map, &wheel);
    EXPECT_GT(map->viewport().scale, 1.3 * scale);
    EXPECT_LT((map->viewport().to_map(anchor) - place).manhattanLength(), 1e-9);
    Driver::drag(map, {{150, 90}, {200, 120}});
    EXPECT_LT((map->viewport().to_map({200, 120}) - place).manhattanLength(), 1e-9);
    EXPECT_EQ(user.find<ui::MapCanvas>("Weight of west")->viewport().centre, map->viewport().centre);
    QTest::keyClick(map, Qt::Key_Home);
    EXPECT_EQ(map->viewport().scale, scale);
}

TEST_F(Window, TheLiveMapShowsEachLeaderInItsColourAndCanBeCompared) {
    explore_halves();
    user.choose("Map to show", "Largest weight");
    user.click("Drawing");
    user.click("Mark where unsure");
    user.click("Compare");
    user.choose("Map to show", "Share of each");
    user.settle();
    auto* pinned = user.find<ui::MapCanvas>("Compared map");
    const QImage image = pinned->grab().toImage();
    EXPECT_EQ(image.pixel(pinned->viewport().to_screen(0.2, 0.6).toPoint()), candidate_colour(0));
    EXPECT_EQ(image.pixel(pinned->viewport().to_screen(0.8, 0.6).toPoint()), candidate_colour(1));
    EXPECT_TRUE(user.shows("Share of west") && user.shows("Which model has the largest weight"));
}

TEST_F(Window, ComparedMapsOfTwoRunsShareOneScale) {
    explore_halves();
    user.choose("Map to show", "Weight of each model");
    user.click("Compare");
    user.document().edit_settings("restrain", [](Settings& settings) { settings.engine.restraint = 100; });
    user.run();
    user.click("Explore step");
    user.settle();
    const auto legend_of = [&](const MapView& view, std::size_t run) {
        const bsps::Run& own = *user.document().project().runs.at(run);
        const Legend legend = make_legend(own, view, point_values(own, view));
        return std::tuple(legend.low, legend.high, legend.breaks);
    };
    const MapView alone{.layer = LayerId::weight};
    ASSERT_NE(legend_of(alone, 0), legend_of(alone, 1));
    EXPECT_EQ(legend_of(user.find<ui::MapCanvas>("Compared map")->view(), 0), legend_of(alone, 0));
    EXPECT_EQ(legend_of(user.find<ui::MapCanvas>("Main map")->view(), 1), legend_of(alone, 0));
}

TEST_F(Window, TheMapHasMostOfTheWindowAndOnlyTheLayersThatApply) {
    user.window.resize(1366, 768);
    explore_halves();
    const auto share_of_window = [&] {
        user.settle();
        const QSize map = user.find("Main map")->size();
        return 1.0 * map.width() * map.height() / (user.window.width() * user.window.height());
    };
    EXPECT_GT(share_of_window(), 0.5);
    auto* list = user.find<QListWidget>("Map to show");
    EXPECT_TRUE(list->findItems("Yes or no", Qt::MatchExactly).at(0)->isHidden());
    for (const Layer& layer : layers())
        EXPECT_EQ(list->findItems(ui::qs(layer.label), Qt::MatchExactly).size(), 1) << layer.label;
    user.click("Maps");
    EXPECT_GT(share_of_window(), 0.63);
}

TEST_F(Window, TypedBreaksAndMarksGoWithASlideIntoTheProjectFile) {
    explore_halves();
    user.choose("Map to show", "Weight of each");
    user.click("Colours");
    user.type("Breaks", "0.5, 0.2");
    EXPECT_TRUE(user.shows("rising numbers"));
    user.type("Breaks", "0.2, 0.5");
    user.click("Colours");
    user.click("Drawing");
    user.click("Contour lines");
    user.choose("Samples", "With values");
    user.on_menu("Add to the presentation");
    user.click("Share");
    user.document().save(ui::qs(folder / "a.gpkg"));
    user.settle();
    const MapView saved = load_project(folder / "a.gpkg").slides.back().map;
    EXPECT_THAT(saved.breaks.typed, ElementsAre(0.2, 0.5));
    EXPECT_TRUE(saved.contours);
    EXPECT_EQ(saved.samples, Samples::values);
}

TEST_F(Window, PresentMovesThroughTheStoryThatTheUserEdits) {
    explore_halves();
    user.choose("Map to show", "Weight of each");
    user.on_menu("Add to the presentation");
    user.click("Share");
    user.click("Share step");
    user.choose("Slides", "Weight of west");
    user.type("Caption", "<b>Ours</b>");
    for (int place = 0; place < 6; ++place) user.click("Move up");
    user.on_dialog([&] {
        user.find<QLineEdit>("Title")->setText("What we ask");
        user.find<QPlainTextEdit>("Text")->setPlainText("<i>More plots\nMore time");
        user.click("Use these");
    });
    user.click("Add text…");
    user.on_dialog([&] {
        user.find<QLineEdit>("Author")->setText("The survey team");
        user.find<QLineEdit>("west")->setText("the old model");
        user.click("Use these");
    });
    user.click("Title and names…");
    EXPECT_FALSE(user.document().stale());
    ASSERT_EQ(user.document().run()->verdicts.better, Answer::unclear);  // on so few rows
    user.settle();
    user.click("Present");
    user.settle();
    EXPECT_TRUE(user.shows("A map of response") && user.shows("The survey team"));
    for (const QStringList& texts : {QStringList{"Response is highest in the"},
                                     {"Weight of the old model", "<b>Ours</b>", "2 of 9"},
                                     {"What we ask", "<i>More plots"},
                                     {"The combined map is not clearly better", "on 40 observations"}}) {
        user.press(Qt::Key_Right);
        user.settle();
        for (const QString& text : texts) EXPECT_TRUE(user.shows(text)) << text.toStdString();
    }
    user.press(Qt::Key_Escape);
    user.settle();
    EXPECT_EQ(QApplication::activeModalWidget(), nullptr);
}

}  // namespace
}  // namespace bsps::test
