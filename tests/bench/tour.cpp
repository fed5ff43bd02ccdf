// Goes through the window as a new user would, and saves a screenshot of every step.
// Usage: bsps-tour FOLDER light|dark habitat|prices|council|soil|site|rain|EXAMPLE_TITLE|FILE [CRS]
// BSPS_TEST_LANGUAGE chooses the language.
#include <QApplication>
#include <QDir>
#include <QFile>
#include <QListWidget>
#include <QScrollArea>
#include <QScrollBar>
#include <QString>
#include <QStringList>
#include <QTextBrowser>
#include <QUrl>
#include <QWidget>

#include <QStatusBar>
#include <iostream>
#include <map>

#include "tests/ui/driver.h"
#include "tests/ui/jobs.h"
#include "ui/widgets/help.h"

namespace bsps::test {
namespace {

void save_screenshot(Driver& user, const QString& path) {
    user.settle();
    user.window.statusBar()->clearMessage();
    QWidget* shown = QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : &user.window;
    shown->grab().save(path + ".png");
}

/// False if there is no job of that name.
bool do_job(const QString& name, const QString& folder) {
    const std::map<QString, void (Jobs::*)() const> all{{"habitat", &Jobs::habitat}, {"prices", &Jobs::prices},
                                                        {"council", &Jobs::council}, {"soil", &Jobs::soil},
                                                        {"site", &Jobs::site},       {"rain", &Jobs::rain}};
    if (!all.contains(name)) return false;
    Driver user;
    const Jobs jobs{user, QDir(folder).absolutePath().toStdString() + "/",
                    [&](const std::string& step) { save_screenshot(user, folder + "/" + name + "_" + ui::qs(step)); }};
    (jobs.*all.at(name))();
    if (name == "habitat") jobs.board();
    std::cout << name.toStdString() << ": " << user.clicks << " clicks\n";
    return true;
}

void tour(const QStringList& arguments) {
    ui::apply_theme(arguments.at(2) == "dark");
    if (do_job(arguments.at(3), arguments.at(1))) return;
    Driver user;
    const auto shoot = [&](const char* name) { save_screenshot(user, QDir(arguments.at(1)).filePath(name)); };
    shoot("start");
    QFile::exists(arguments.at(3)) ? user.open(arguments.at(3).toStdString()) : user.click(arguments.at(3));
    user.settle();
    if (arguments.size() > 4) {
        user.on_dialog([&] {
            user.type("Search", arguments.at(4));
            shoot("crs");
            user.click("Use it");
        });
        user.click("CRS");
    }
    user.click("Data step");
    shoot("data");
    user.choose("Kind", "Presence only");
    user.settle();
    user.on_dialog([&] {
        shoot("background");
        user.click("Cancel");
    });
    user.click("Background");
    shoot("presence");
    user.document().undo_stack().undo();
    user.settle();
    user.click("Models step");
    shoot("models");
    if (user.document().settings().candidates.empty()) {
        user.click("Make the best map");
        shoot("running");
        user.click("Models step");
        shoot("chosen");
    }
    for (const auto& [opener, name] : {std::pair{"From columns…", "columns"},
                                       {"Build a model…", "build"},
                                       {"Choose covariates…", "covariates"},
                                       {"Let the weights follow…", "follow"}}) {
        user.on_dialog([&, file = name] {
            shoot(file);
            user.click("Cancel");
        });
        user.click(opener);
    }
    user.run();
    user.click("Advanced");
    shoot("run");
    user.click("Explore step");
    shoot("explore");
    for (const auto& [layer, name] : {std::pair{"Prediction", "prediction"},
                                      {"Chance of exceeding", "exceedance"},
                                      {"Errors on held-out rows", "errors"},
                                      {"Overlap between models", "overlap"},
                                      {"What all models miss", "intercept"}}) {
        if (user.find<QListWidget>("Map to show")->findItems(ui::tr(layer), Qt::MatchExactly).at(0)->isHidden())
            continue;
        user.choose("Map to show", layer);
        if (std::string_view(name) == "overlap") user.document().select({5});
        shoot(name);
    }
    if (user.document().run()->data->crs.on_earth) {
        user.click("Base layers");
        user.on_dialog([&] {
            shoot("web");
            user.click("Cancel");
        });
        user.click("Web basemap");
    }
    user.click("Colours");
    user.click("Compare");
    user.choose("Map to show", "Weight of each model");
    shoot("compare");
    user.click("Stop comparing");
    user.document().select({});
    user.click("Check step");
    shoot("check");
    for (QScrollArea* area : user.window.findChildren<QScrollArea*>()) {
        if (area->isVisible()) area->verticalScrollBar()->setValue(area->verticalScrollBar()->maximum());
    }
    shoot("charts");
    user.click("Variogram");
    shoot("variogram");
    user.click("Model");
    shoot("model");
    user.click("Convergence");
    shoot("convergence");
    user.click("Many splits");
    if (user.document().project().table->rows() < 5000) user.click("Validate");
    shoot("validation");
    user.click("All runs");
    shoot("runs");
    user.click("Decide step");
    shoot("decide");
    user.click("How much");
    user.click("Work it out");
    shoot("amounts");
    for (const auto& [tab, name] :
         {std::pair{"Areas", "areas"}, {"Which model", "trust"}, {"Equally likely maps", "realisation"}}) {
        user.click(tab);
        shoot(name);
    }
    user.click("Share step");
    shoot("share");
    for (const auto& [opener, name] :
         {std::pair{"Weight maps…", "cells"}, {"Predict over an area…", "rasters"}, {"Save as a figure…", "figure"}}) {
        user.on_dialog([&, file = name] {
            shoot(file);
            user.click("Cancel");
        });
        user.click(opener);
    }
    ui::show_manual(&user.window);
    auto* manual = user.window.findChild<QTextBrowser*>();
    Q_EMIT manual->anchorClicked(QUrl("tutorials/habitat.md"));
    user.settle();
    manual->window()->grab().save(QDir(arguments.at(1)).filePath("manual.png"));
    manual->window()->close();
    user.click("Present");
    for (const char* name : {"present_1", "present_2", "present_3", "present_4", "present_5", "present_6"}) {
        shoot(name);
        user.click("Next");
    }
}

}  // namespace
}  // namespace bsps::test

int main(int argc, char** argv) {
    try {
        const bsps::test::Session session(argc, argv);
        if (argc < 4) throw std::runtime_error("Usage: bsps-tour FOLDER light|dark JOB|EXAMPLE_TITLE|FILE [CRS]");
        bsps::test::tour(QApplication::arguments());
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
