#include <QApplication>
#include <QElapsedTimer>
#include <QListWidget>
#include <QObject>
#include <QPoint>
#include <QString>
#include <QTemporaryDir>
#include <QTest>
#include <QTimer>
#include <QWidget>

// Times the window's answers on one data file, and prints the slowest of each kind in milliseconds.
// Usage: bsps-window-bench FILE RESPONSE [CRS]
#include <iostream>

#include "core/analysis/export.h"
#include "tests/ui/driver.h"
#include "ui/pages/share/figure_dialog.h"

namespace bsps::test {
namespace {

/// The longest gap between turns of the event loop while `work` runs.
qint64 longest_stall(const std::function<void()>& work) {
    QElapsedTimer clock;
    QTimer tick;
    qint64 longest = 0;
    QObject::connect(&tick, &QTimer::timeout, [&] { longest = std::max(longest, clock.restart()); });
    clock.start();
    tick.start(1);
    work();
    return longest;
}

/// The slowest of several actions, each with the repaint that answers it.
qint64 slowest(int count, QWidget* shown, const std::function<void(int)>& action) {
    qint64 longest = 0;
    for (int k = 0; k < count; ++k) {
        QElapsedTimer clock;
        clock.start();
        action(k);
        shown->repaint();
        longest = std::max(longest, clock.elapsed());
        QTest::qWait(40);
    }
    return longest;
}

void measure(const QString& path, const QString& response, const QString& crs) {
    Driver user;
    const QTemporaryDir folder;
    const auto report = [](const char* name, qint64 milliseconds) {
        std::cout << name << ": " << milliseconds << '\n' << std::flush;
    };
    const auto stall = [&](const char* name, const std::function<void()>& action) {
        report(name, longest_stall([&] {
                   action();
                   user.settle();
               }));
    };
    stall("stall while opening", [&] { user.window.open(path); });
    user.choose("Response", response);

    if (!crs.isEmpty())
        user.document().edit_settings("place", [&](Settings& settings) { settings.crs = crs.toStdString(); });
    stall("stall on the Models step", [&] { user.click("Models step"); });
    stall("stall while running", [&] {
        user.click("Run step");
        user.click("Quick");
        user.run();
    });
    const auto* group = user.window.findChild<ui::MapGroup*>("explore");
    QElapsedTimer clock;
    clock.start();
    stall("stall while kriging", [&] {
        user.click("Explore step");
        Driver::wait_until([&] { return group->surface(false) != nullptr; });
        report("first surface", clock.elapsed());
    });
    report("names in the context", group->basemap()->surroundings->places.size());
    auto* map = user.find<ui::MapCanvas>("Main map");
    user.click("Drawing");
    const std::array layers{"Weight of each model", "Prediction",     "Share of each model",
                            "Interval width",       "Largest weight", "Most accurate model"};
    for (const char* mode : {"Surface", "Points"}) {
        user.click(mode);
        user.settle();
        std::cout << mode << '\n';
        report("  pan", slowest(20, map, [&](int k) {
                   Driver::drag(map, {{200, 150}, {200 + (k % 2 == 0 ? 15 : -15), 150}});
               }));
        report("  zoom", slowest(20, map, [&](int k) { map->zoom_by(k < 10 ? 1.2 : 1 / 1.2); }));
        report("  hover",
               slowest(20, map, [&](int k) { QTest::mouseMove(map, map->rect().center() + QPoint(5 * k, k)); }));
        report("  change of layer",
               slowest(10, map, [&](int k) { user.choose("Map to show", layers.at(k % layers.size())); }));
    }
    stall("stall on the Check step", [&] { user.click("Check step"); });
    stall("stall on the Decide step", [&] { user.click("Decide step"); });
    stall("stall on the Share step", [&] { user.click("Share step"); });
    stall("stall while exporting", [&] {
        user.document().export_file(folder.filePath("weights.tif"),
                                    [run = user.document().run()](const StagedFile& file, const Job& job) {
                                        export_weights(*run, file, {}, job);
                                        return Notices();
                                    });
    });
    stall("stall while saving", [&] { user.document().save(folder.filePath("project.gpkg")); });
}

}  // namespace
}  // namespace bsps::test

int main(int argc, char** argv) {
    try {
        const bsps::test::Session session(argc, argv);
        if (argc < 3) throw std::runtime_error("Usage: bsps-window-bench FILE RESPONSE [CRS]");
        bsps::test::measure(QApplication::arguments().at(1), QApplication::arguments().at(2),
                            QApplication::arguments().value(3));
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
