#include <wordexp.h>
#include <set>

#include "app/cli/arguments.h"
#include "core/analysis/open.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "tests/support/any_settings.h"

namespace bsps::test {

namespace {

/// Through the C library's shell parser, and then the program's own.
Request parse_command(const std::string& command, const Table& table) {
    wordexp_t words{};
    RC_ASSERT(wordexp(command.c_str(), &words, WRDE_NOCMD) == 0);
    const std::unique_ptr<wordexp_t, void (*)(wordexp_t*)> owner(&words, wordfree);
    return parse_options(cli::parse_arguments(words.we_wordc, words.we_wordv)->options, &table);
}

TEST(Options, AnySettingsSurviveTheirCommand) {
    const AnySettings any;
    std::set<std::string> used;
    set_environment("RC_PARAMS", "seed=1 max_success=500 noshrink=1");
    EXPECT_TRUE(rc::check([&] {
        const Request request = any.request();
        const std::string command = command_line(any.table()->path, request);
        RC_LOG() << command;
        const Request back = parse_command(command, *any.table());
        RC_ASSERT(back.reading == request.reading);
        RC_ASSERT(back.settings == request.settings);
        for (const Given& given : spell_options(request)) used.insert(given.flag);
    }));
    for (const Option& option : options()) EXPECT_THAT(used, Contains(option.flag)) << "AnySettings never sets it";
}

TEST(Options, AnySettingsSurviveASave) {
    const AnySettings any;
    const Scratch folder;
    set_environment("RC_PARAMS", "seed=1 max_success=40 noshrink=1");
    EXPECT_TRUE(rc::check([&] {
        const auto [reading, settings] = any.request();
        save_project({.table = any.table(), .reading = reading, .settings = settings}, folder / "p.gpkg");
        const Project back = load_project(folder / "p.gpkg");
        RC_ASSERT(back.reading == reading);
        RC_ASSERT(back.settings == settings);
    }));
}

class Repeating : public testing::Test {
protected:
    Repeating() { folder.write("data.csv", two_halves_csv(100)); }

    Project open(const std::string& file, std::vector<Given> given) const {
        given.insert(given.end(), {{"response", "response"}, {"warmup", "20"}, {"draws", "30"}});
        return open_data(folder / file, given);
    }

    void expect_repeated(const Project& project, const std::shared_ptr<const bsps::Run>& run) const {
        const std::string command = repeat_command(project, *run);
        folder.must("rm -f result.gpkg; " + command);
        const Project again = load_project(folder / "result.gpkg");
        EXPECT_EQ(again.latest_run().results.predicted, run->results.predicted) << command;
        EXPECT_EQ(codes(again.latest_run().data->warnings), codes(run->data->warnings)) << command;
    }

    Scratch folder;
};

TEST_F(Repeating, OneCoordinateFromTheGeometryAndOneFromAColumn) {
    folder.must(
        "ogr2ogr data.gpkg data.csv -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo KEEP_GEOM_COLUMNS=NO -oo "
        "AUTODETECT_TYPE=YES");
    const Project project = open("data.gpkg", {{"x", open("data.gpkg", {}).table->x_column}, {"y", "u"}});
    expect_repeated(project, fit(project.table, project.settings));
}

TEST_F(Repeating, ARunOfATableThatHasSinceBeenReadOtherwise) {
    Project project = open("data.csv", {});
    const auto run = fit(project.table, project.settings);
    const ReadOptions other{.missing_words = {std::string(project.table->column("response").text(3))}};
    adopt_table(project, reread_table(project, other), other);
    expect_repeated(project, run);
}

TEST_F(Repeating, ARunThatWasStoppedAndContinued) {
    Project project = open("data.csv", {});
    project.settings.engine.draws = 100'000;
    std::stop_source stop;
    const auto stopped = fit(project.table, project.settings, Job(stop.get_token(), [&](const Progress& progress) {
                                 if (progress.phase.starts_with("Drawing") && progress.fraction > 0.00025)
                                     stop.request_stop();
                             }));
    expect_repeated(project, stopped);
    expect_repeated(project, continue_run(*continue_run(*stopped, 15), 7));
}

}  // namespace

}  // namespace bsps::test
