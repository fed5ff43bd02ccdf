#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QFileDialog>
#include <QLineEdit>
#include <QList>
#include <QListWidget>
#include <QMenuBar>
#include <QObject>
#include <QPoint>
#include <QPushButton>
#include <QTest>
#include <QTimer>
#include <QWidget>
#include <Qt>

#include "core/base/random.h"
#include "core/narrative/summary.h"
#include "core/project/command.h"
#include "tests/ui/window_fixture.h"
#include "ui/map/canvas.h"

namespace bsps::test {
namespace {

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
            user.window.go_to(static_cast<ui::Step>(random.below(7)));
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
    open_halves(120, GetParam() % 2 == 0 ? families::gaussian() : families::binary());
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
    const Project before = user.document().project();
    user.document().save(ui::qs(folder / "end.gpkg"));
    user.settle();
    user.document().open(ui::qs(folder / "end.gpkg"));
    user.settle();
    EXPECT_EQ(user.document().path().toStdString(), folder / "end.gpkg");
    const Project& after = user.document().project();
    EXPECT_EQ(command_line("", {after.reading, after.settings}), command_line("", {before.reading, before.settings}));
    EXPECT_EQ(after.title, before.title);
    EXPECT_EQ(after.slides, before.slides);
    EXPECT_EQ(after.questions, before.questions);
    EXPECT_EQ(after.validation != nullptr, before.validation != nullptr);
    ASSERT_EQ(after.runs.size(), before.runs.size());
    for (std::size_t k = 0; k < after.runs.size(); ++k) {
        EXPECT_EQ(summary_json(*after.runs[k]), summary_json(*before.runs[k])) << "run " << k;
        EXPECT_EQ(largest_gap(after.runs[k]->results.upper, before.runs[k]->results.upper), 0) << "run " << k;
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomWalk, testing::Range(1, 5));

}  // namespace
}  // namespace bsps::test
