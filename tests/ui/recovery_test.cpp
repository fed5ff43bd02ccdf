#include <QStandardPaths>
#include <csignal>

#include "core/project/project_file.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {

namespace {

QDir copies() {
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery"};
}

std::optional<Project> kept() {
    const QStringList names = copies().entryList({"*.gpkg"}, QDir::Files);
    return names.empty() ? std::nullopt : std::optional(load_project(copies().filePath(names.front()).toStdString()));
}

TEST_F(Window, AnEditMadeWhileACopyIsBeingWrittenIsKeptToo) {
    ui::Recovery recovery;
    for (const char* title : {"first", "second", "third"})
        recovery.keep({.title = title, .table = table_of(two_halves_csv(20))});
    user.settle();
    EXPECT_EQ(kept()->title, "third");
}

TEST_F(Window, ACopyThatCannotBeWrittenIsReported) {
    open_halves();
    ASSERT_TRUE(copies().removeRecursively());
    user.document().set_autosave_delay({});
    user.document().edit("rename", [](Project& project) { project.title = "new"; });
    Driver::wait_until([&] { return user.shows("Unsaved work is not safe from a crash"); }, 60);
    EXPECT_FALSE(kept());
}

// The victim of the next test, which starts it in a process of its own.
TEST(Crash, DISABLED_EditDuringARunAndDie) {
    qputenv("XDG_DATA_HOME", qgetenv("BSPS_CRASH_HOME"));
    Driver user;
    user.open(qgetenv("BSPS_CRASH_DATA").toStdString());
    user.document().set_autosave_delay(std::chrono::milliseconds(50));
    user.document().edit_settings("go on", [](Settings& settings) { settings.engine.draws = 9'000'000; });
    user.document().start_run();
    Driver::wait_until([] { return kept() && !kept()->runs.empty(); });
    user.document().edit("rename", [](Project& project) { project.title = "edited during the run"; });
    Driver::wait_until([] { return kept()->title == "edited during the run"; });
    std::raise(SIGKILL);
}

TEST_F(Window, AKilledSessionLeavesItsEditsAndDrawsToRecover) {
    open_halves(60);
    qputenv("BSPS_CRASH_HOME", qgetenv("XDG_DATA_HOME"));
    qputenv("BSPS_CRASH_DATA", (folder / "data.csv").c_str());
    qputenv("TMPDIR", (folder / "").c_str());  // so that what the victim leaves is removed
    qputenv("BSPS_CRASH_PROGRAM", QCoreApplication::applicationFilePath().toLocal8Bit());
    // By the shell, since ThreadSanitizer cannot follow the way in which QProcess starts a child.
    const auto victim = folder.run(R"("$BSPS_CRASH_PROGRAM" --gtest_also_run_disabled_tests '--gtest_filter=Crash.*')");
    ASSERT_EQ(victim.status, 128 + SIGKILL);
    qunsetenv("TMPDIR");

    user.document().close();
    user.click("Recover it");
    user.settle();
    EXPECT_EQ(user.document().project().title, "edited during the run");
    EXPECT_TRUE(user.document().run()->stopped && user.document().modified());
    EXPECT_GT(user.document().run()->posterior->total_draws(), 0);
    EXPECT_TRUE(ui::Recovery::abandoned().empty());
}

}  // namespace

}  // namespace bsps::test
