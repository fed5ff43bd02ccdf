#pragma once

#include <QObject>

#include "tests/support/support.h"
#include "tests/ui/driver.h"

namespace bsps::test {

class Window : public testing::Test {
protected:
    void open_halves(std::size_t rows = 200, Family family = families::gaussian()) {
        user.open(folder.write("data.csv", two_halves_csv(rows, family)));
    }

    void run_quickly() {
        user.click("Run step");
        user.click("Quick");
        user.run();
    }

    void explore_halves() {
        open_halves();
        run_quickly();
        user.click("Explore step");
        user.settle();
    }

    /// Starts a run that would go on for hours, and waits until it has shown a first map.
    void start_endless_run() {
        user.click("Run step");
        user.click("Advanced");
        user.type("Draws a chain", "9000000");
        user.settle();
        bool drawn = false;
        const QObject watcher;
        QObject::connect(&user.document(), &ui::Document::run_progressed, &watcher, [&] { drawn = true; });
        user.click("Run");
        Driver::wait_until([&] { return drawn; });
    }

    Scratch folder;
    Driver user;
};

}  // namespace bsps::test
