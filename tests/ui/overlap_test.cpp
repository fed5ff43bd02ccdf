#include <QAbstractButton>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenuBar>
#include <QMessageBox>
#include <QTest>

#include "core/base/random.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "tests/ui/window_fixture.h"
#include "ui/pages/share/exports.h"

// Results reach the window only through its event loop, so all that a test does between two waits overlaps.
namespace bsps::test {
namespace {

class Overlap : public Window {
protected:
    void rename(const std::string& title) {
        document.edit("rename", [&](Project& project) { project.title = title; });
    }
    void type_units(const std::string& units) {
        document.edit_settings("units", [&](Settings& settings) { settings.units = units; });
    }
    void save_as(const std::string& name) { document.save(ui::qs(folder / name)); }
    void close_project() {
        for (QAction* action : user.window.findChildren<QAction*>()) {
            if (action->text() == "&Close") action->trigger();
        }
    }
    std::string saved_title(const std::string& name) const { return load_project(folder / name).title; }

    ui::Document& document = user.document();
};

TEST_F(Overlap, ClosingWaitsForEverySave) {
    open_halves();
    save_as("first.gpkg");
    save_as("second.gpkg");
    close_project();
    EXPECT_FALSE(user.window.centralWidget()->isEnabled());
    user.settle();
    EXPECT_FALSE(document.is_open());
    EXPECT_TRUE(user.window.centralWidget()->isEnabled());
    EXPECT_THAT(folder.files(), ElementsAre("data.csv", "first.gpkg", "second.gpkg"));
}

TEST_F(Overlap, AFailedSaveKeepsTheProjectOpenAndItsBannerGoesWithTheProject) {
    open_halves();
    save_as("nowhere/first.gpkg");
    close_project();
    user.settle();
    EXPECT_TRUE(document.is_open());
    EXPECT_TRUE(user.window.centralWidget()->isEnabled());
    EXPECT_TRUE(user.shows("there is no folder"));
    open_halves();
    EXPECT_FALSE(user.shows("there is no folder"));
}

TEST_F(Overlap, AFailedChangeToTheReadingIsToldThoughOthersFollowIt) {
    open_halves();
    document.reread([](ReadOptions& options) { options.stations = "absent_stations.csv"; });
    for (const char* word : {"none", "void"})
        document.reread([word](ReadOptions& options) { options.missing_words.emplace_back(word); });
    user.settle();
    EXPECT_THAT(document.project().reading.missing_words, ElementsAre("none", "void"));
    EXPECT_TRUE(user.shows("absent_stations.csv"));
    document.reread([](ReadOptions& options) { options.missing_words.clear(); });
    user.settle();
    EXPECT_FALSE(user.shows("absent_stations.csv"));
}

TEST_F(Overlap, UndoDuringASaveLeavesTheProjectModified) {
    open_halves();
    rename("new");
    save_as("p.gpkg");
    document.undo_stack().undo();
    user.settle();
    EXPECT_EQ(saved_title("p.gpkg"), "new");
    EXPECT_TRUE(user.window.isWindowModified());
}

TEST_F(Overlap, NothingCanBeEditedWhileAnotherFileLoads) {
    open_halves();
    user.window.open(ui::qs(folder / "absent.csv"));
    EXPECT_FALSE(user.find("Units")->isEnabled());
    EXPECT_FALSE(user.window.menuBar()->isEnabled());
    user.settle();
    EXPECT_TRUE(user.find("Units")->isEnabled());
    EXPECT_TRUE(user.window.menuBar()->isEnabled());
}

TEST_F(Overlap, EditsOutlastTheDrawingOfBackgroundPoints) {
    open_halves(80, families::binary());
    document.draw_background([](Settings& settings) {
        settings.family = families::presence();
        settings.boundary = "POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))";
        settings.background = 50;
    });
    type_units("nests");
    user.settle();
    EXPECT_EQ(document.project().table->rows(), 130);
    EXPECT_EQ(document.settings().units, "nests");
}

TEST_F(Overlap, WordsTypedDuringARunOrAValidationReachThem) {
    explore_halves();
    document.start_run();
    document.start_validation({.folds = 2});
    type_units("mm");
    user.settle();
    EXPECT_EQ(document.project().runs.size(), 2);
    EXPECT_FALSE(document.stale());
    EXPECT_EQ(document.run()->settings.units, "mm");
    EXPECT_TRUE(document.project().validation->applies_to(*document.run()));
}

TEST_F(Overlap, MakeTheBestMapLeavesARunningFitAlone) {
    open_halves();
    start_endless_run();
    user.click("Models step");
    QTest::qWait(20);
    EXPECT_FALSE(user.find("Make the best map")->isEnabled());
    document.choose_and_run(document.settings());
    EXPECT_FALSE(document.choice_task().busy());
    document.run_task().stop();
    user.settle();
    EXPECT_EQ(document.project().runs.size(), 1);
}

TEST_F(Overlap, ACsvForExcelHasItsMarkAndItsCommand) {
    explore_halves();
    user.on_dialog([&] {
        auto* dialog = qobject_cast<QFileDialog*>(QApplication::activeModalWidget());
        dialog->selectNameFilter(dialog->nameFilters().at(1));
        auto* name = dialog->findChild<QLineEdit*>("fileNameEdit");
        name->setText(ui::qs(folder / "points"));
        QTest::keyClick(name, Qt::Key_Return);
    });
    ui::Exports(&user.window, document).points();
    user.settle();
    EXPECT_TRUE(contents_of(folder / "points.csv").starts_with("\xEF\xBB\xBF"));
    EXPECT_THAT(document.commands(), HasSubstr(" --bom"));
}

/// All that a user has put into a project, as text.
std::string contents(const Project& project) {
    std::string text = fmt::format("{} | {} | {} runs | validated: {} | limit {} |", project.title,
                                   command_line("", {project.reading, project.settings}), project.runs.size(),
                                   project.validation != nullptr, project.questions.threshold.value_or(0));
    for (const Slide& slide : project.slides) text += " " + slide.title;
    return text;
}

/// Edits, saves, loads, closes and starts long jobs in a seeded order. The model takes each edit at once.
// NOLINTNEXTLINE(misc-multiple-inheritance): the way GoogleTest gives a fixture a parameter.
class ModelledWalk : public Overlap, public testing::WithParamInterface<int> {
protected:
    void edit_both(const std::function<void(Project&)>& change) {
        change(model);
        document.edit("edit", change);
    }

    void edit() {
        const std::string word = fmt::format("word{}", ++words);
        switch (random.below(4)) {
            case 0: edit_both([&](Project& project) { project.title = word; }); break;
            case 1: edit_both([&](Project& project) { project.settings.units = word; }); break;
            case 2: edit_both([&](Project& project) { project.questions.threshold = words; }); break;
            default: edit_both([&](Project& project) { project.slides.push_back({.title = word}); });
        }
    }

    void reread() {
        const auto change = [word = fmt::format("word{}", ++words)](ReadOptions& options) {
            options.missing_words.push_back(word);
        };
        change(model.reading);
        document.reread(change);
    }

    void start_long_job() {
        if (random.below(3) == 0) {
            model.validation = std::make_shared<Validation>();
            document.start_validation({.folds = 2});
        } else {
            if (!document.run_task().busy()) model.runs.emplace_back();
            document.start_run();
        }
    }

    void save() {
        const std::string name = fmt::format("p{}.gpkg", random.below(3));
        files[folder / name] = document.project();
        save_as(name);
    }

    /// Closes the project or opens another, and gives one of the three answers if it is asked.
    void leave() {
        answer = std::array{QMessageBox::Save, QMessageBox::Discard, QMessageBox::Cancel}.at(random.below(3));
        if (answer == QMessageBox::Save) {
            if (document.path_to_save().isEmpty()) save();
            Driver::wait_until([&] { return !document.working(); });
            edit();
            files[document.path_to_save().toStdString()] = model;
        } else if (answer == QMessageBox::Cancel) {
            edit();
        }
        const std::string path =
            files.empty() ? folder / "data.csv" : std::next(files.begin(), random.below(files.size()))->first;
        const bool closes = files.empty() || random.below(2) == 0;
        closes ? close_project() : user.window.open(ui::qs(path));
        user.settle();
        if (answer == QMessageBox::Cancel) return;
        ASSERT_EQ(document.is_open(), !closes);
        if (closes) {
            start_afresh();
        } else {
            model = files.at(path);
        }
    }

    void start_afresh() {
        user.window.open(ui::qs(folder / "data.csv"));
        user.settle();
        model = document.project();
        edit_both([](Project& project) { project.settings.engine.method = Method::vb; });
    }

    void compare() {
        user.settle();
        ASSERT_EQ(contents(document.project()), contents(model));
        for (const auto& [path, project] : files) ASSERT_EQ(contents(load_project(path)), contents(project)) << path;
        if (!document.modified()) {
            ASSERT_EQ(contents(files.at(document.path().toStdString())), contents(model));
        }
    }

    void step() {
        switch (random.below(12)) {
            case 0:
            case 1: reread(); break;
            case 2: start_long_job(); break;
            case 3: save(); break;
            case 4:
                rename(fmt::format("undone{}", ++words));
                save();
                document.undo_stack().undo();
                break;
            case 5: leave(); break;
            case 6: compare(); break;
            case 7: QTest::qWait(random.below(30)); break;
            case 8: user.window.go_to(static_cast<ui::Step>(random.below(7))); break;
            default: edit();
        }
    }

    Random random{static_cast<std::uint64_t>(GetParam())};
    Project model;
    std::map<std::string, Project> files;
    QMessageBox::StandardButton answer = QMessageBox::Cancel;
    int words = 0;
};

TEST_P(ModelledWalk, TheProjectAndItsFilesHoldEveryEdit) {
    folder.write("data.csv", two_halves_csv(60));
    QTimer answering;
    QObject::connect(&answering, &QTimer::timeout, [&] {
        if (auto* question = qobject_cast<QMessageBox*>(QApplication::activeModalWidget()))
            question->button(answer)->click();
    });
    answering.start(5);
    start_afresh();
    for (int count = 0; count < 120 && !HasFatalFailure(); ++count) step();
    compare();
}

INSTANTIATE_TEST_SUITE_P(Seeds, ModelledWalk, testing::Range(1, 5));

}  // namespace
}  // namespace bsps::test
