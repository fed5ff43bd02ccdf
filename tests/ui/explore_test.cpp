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
#include <QPoint>
#include <QPointF>
#include <QPushButton>
#include <QTableView>
#include <QTest>
#include <QTimer>
#include <QWheelEvent>
#include <QWidget>
#include <Qt>

#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

TEST_F(Window, ASelectionInAnyViewShowsInTheOthers) {
    explore_halves();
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
    EXPECT_EQ(*user.document().selection(), data.rows_with(Role::test));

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
    user.click("Fade where unsure");
    user.click("Compare");
    user.choose("Map to show", "Share of each");
    user.settle();
    auto* pinned = user.find<ui::MapCanvas>("Compared map");
    const QImage image = pinned->grab().toImage();
    EXPECT_EQ(image.pixel(pinned->viewport().to_screen(0.2, 0.6).toPoint()), candidate_colour(0));
    EXPECT_EQ(image.pixel(pinned->viewport().to_screen(0.8, 0.6).toPoint()), candidate_colour(1));
    EXPECT_TRUE(user.shows("Share of west") && user.shows("Which model leads, and where"));
}

TEST_F(Window, PresentMovesThroughTheStoryThatTheUserEdits) {
    explore_halves();
    user.choose("Map to show", "Weight of each");
    user.on_menu("Add to the presentation");
    user.click("Share");
    user.click("Share step");
    user.choose("Slides", "Weight of west");
    user.type("Caption", "<b>Ours</b>");
    for (int place = 0; place < 5; ++place) user.click("Move up");
    user.settle();
    user.click("Present");
    user.settle();
    EXPECT_TRUE(user.shows("The combined prediction"));
    user.press(Qt::Key_Right);
    EXPECT_TRUE(user.shows("Weight of west") && user.shows("<b>Ours</b>") && user.shows("2 of 7"));
    user.press(Qt::Key_Right);
    user.settle();
    EXPECT_TRUE(user.shows("Yes. On 40 held-out rows"));
    user.press(Qt::Key_Escape);
    user.settle();
    EXPECT_EQ(QApplication::activeModalWidget(), nullptr);
}

TEST(Rendering, KnownValuesLandAtTheRightPixelsInTheRightColours) {
    // Few points are drawn as circles and many are stamped, so both are tried.
    for (const std::size_t copies : {1, 4000}) {
        auto space = std::make_shared<MapSpace>();
        std::vector<float> values;
        for (std::size_t k = 0; k < 3 * copies; ++k) {
            space->x.push_back(std::array{1.005, 9.005, 1.005}.at(k % 3));
            space->y.push_back(std::array{0.995, 0.995, 3.995}.at(k % 3));
            values.push_back(std::array{-1.0F, 0.2F, 1.0F}.at(k % 3));
        }
        const ui::Theme theme = ui::Theme::of(false);
        ui::Scene scene =
            ui::Scene::of_points(values, {.low = -1, .high = 1, .ramp = ramp_named("Red to blue")}, theme);
        scene.space = space;
        QImage image(1000, 500, QImage::Format_RGB32);
        image.fill(Qt::white);
        QPainter painter(&image);
        ui::paint_scene(painter, scene, ui::Viewport::fitting({0, 0, 10, 5}, image.rect()), {}, theme);
        painter.end();
        EXPECT_EQ(image.pixel(100, 400), 0xFF67001F);
        EXPECT_EQ(image.pixel(900, 400), 0xFFD1E5F0);
        EXPECT_EQ(image.pixel(100, 100), 0xFF053061);
        EXPECT_EQ(image.pixel(900, 100), 0xFFFFFFFF);
    }
}

/// Presses whatever is on screen, in a seeded order, without waiting for background work.
// NOLINTNEXTLINE(misc-multiple-inheritance): the way GoogleTest gives a fixture a parameter.
class RandomWalk : public Window, public testing::WithParamInterface<int> {
protected:
    template <class Widget>
    Widget* any_visible(QWidget* parent) {
        QList<Widget*> widgets = parent->findChildren<Widget*>();
        widgets.removeIf([](const Widget* widget) { return !widget->isVisible() || !widget->isEnabled(); });
        return widgets.empty() ? nullptr : widgets[random.below(widgets.size())];
    }

    void answer_dialog() {
        QWidget* dialog = QApplication::activePopupWidget() != nullptr ? QApplication::activePopupWidget()
                                                                       : QApplication::activeModalWidget();
        if (dialog == nullptr) return;
        auto* files = qobject_cast<QFileDialog*>(dialog);
        auto* button = any_visible<QPushButton>(dialog);
        if (files != nullptr && files->fileMode() != QFileDialog::Directory && !files->property("tried").toBool()) {
            files->setProperty("tried", true);
            files->findChild<QLineEdit*>("fileNameEdit")
                ->setText(
                    ui::qs(folder / (files->acceptMode() == QFileDialog::AcceptSave ? fmt::format("out{}", ++saved)
                                                                                    : "data.csv")));
            QTimer::singleShot(0, files, [files] { static_cast<QDialog*>(files)->accept(); });
        } else if (files == nullptr && button != nullptr && random.uniform() < 0.8) {
            QTimer::singleShot(0, button, &QPushButton::click);
        } else {
            dialog->close();
        }
    }

    void step() {
        const double kind = random.uniform();
        if (kind < 0.15) {
            user.window.go_to(static_cast<ui::Step>(random.below(6)));
        } else if (kind < 0.22 && user.document().is_open()) {
            user.document().start_run();
        } else if (kind < 0.3) {
            const QList<QAction*> actions = user.window.menuBar()->actions().at(random.below(3))->menu()->actions();
            if (QAction* action = actions[random.below(actions.size())];
                action->isEnabled() && action->text() != "&Quit")
                action->trigger();
        } else if (auto* box = any_visible<QComboBox>(&user.window); box != nullptr && kind < 0.42) {
            QTest::keyClick(box, random.uniform() < 0.5 ? Qt::Key_Up : Qt::Key_Down);
        } else if (auto* list = any_visible<QListWidget>(&user.window); list != nullptr && kind < 0.54) {
            list->setCurrentRow(random.below(list->count() + 1));
        } else if (auto* map = any_visible<ui::MapCanvas>(&user.window); map != nullptr && kind < 0.62) {
            Driver::drag(map,
                         {QPoint(random.below(200), random.below(200)), QPoint(random.below(200), random.below(200))},
                         random.uniform() < 0.5 ? Qt::ShiftModifier : Qt::NoModifier);
        } else if (auto* button = any_visible<QAbstractButton>(&user.window)) {
            button->click();
        }
    }

    Random random{static_cast<std::uint64_t>(GetParam())};
    int saved = 0;
};

TEST_P(RandomWalk, NeitherCrashesNorHangsNorLosesTheProject) {
    open_halves(120, GetParam() % 2 == 0 ? Family::gaussian : Family::binary);
    run_quickly();
    QTimer answering;
    QObject::connect(&answering, &QTimer::timeout, [&] { answer_dialog(); });
    answering.start(15);
    for (int count = 0; count < 300; ++count) {
        Driver::wait_until([] { return QApplication::activeModalWidget() == nullptr; });
        if (!user.document().is_open() && !user.document().file_task().busy())
            user.window.open(ui::qs(folder / "data.csv"));
        step();
        QTest::qWait(random.below(25));
    }
    for (ui::Task* task : {&user.document().run_task(), &user.document().validation_task()}) task->stop();
    user.settle();
    if (!user.document().is_open()) user.document().open(ui::qs(folder / "data.csv"));
    user.settle();
    const Settings settings = user.document().settings();
    user.document().save(ui::qs(folder / "end.gpkg"));
    user.settle();
    user.document().open(ui::qs(folder / "end.gpkg"));
    user.settle();
    EXPECT_EQ(user.document().path().toStdString(), folder / "end.gpkg");
    EXPECT_EQ(user.document().settings().response, settings.response);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomWalk, testing::Range(1, 5));

}  // namespace
}  // namespace bsps::test
