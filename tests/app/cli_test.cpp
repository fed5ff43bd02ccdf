#include <nlohmann/json.hpp>

#include "core/io/reader.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using nlohmann::json;

class Cli : public testing::Test {
protected:
    Cli() { folder.write("data.csv", two_halves_csv(150)); }

    const std::string fit = "bsps fit data.csv --response response --id id --test split=test --warmup 30 --draws 40 ";
    Scratch folder;
};

TEST_F(Cli, ProgressWarningsAndErrorsComeAsLinesOfJson) {
    const auto events_of = [&](const std::string& command, int status) {
        const Scratch::Outcome outcome = folder.run(command);
        EXPECT_EQ(outcome.status, status);
        std::map<std::string, std::vector<json>> events;
        std::istringstream lines(outcome.err);
        for (std::string line; std::getline(lines, line);) {
            const json event = json::parse(line);
            events[event["event"]].push_back(event);
        }
        return events;
    };
    auto events = events_of(fit + "--progress json --out a.gpkg", 0);
    EXPECT_THAT(events["phase"], Contains(json({{"event", "phase"}, {"phase", "Drawing from the posterior"}})));
    EXPECT_GE(events["progress"].size(), events["phase"].size());
    for (const json& event : events["progress"]) EXPECT_NEAR(event["fraction"], 0.5, 0.5);
    EXPECT_EQ(std::ranges::count(events["warning"], "not_converged", [](const json& event) { return event["code"]; }),
              1);
    EXPECT_TRUE(events["error"].empty());

    events = events_of("bsps fit data.csv --progress=json --response 'a\"\nb' --out b.gpkg", 1);
    EXPECT_THAT(events["error"].at(0)["message"], HasSubstr("a\"\nb"));
    EXPECT_EQ(events_of("bsps fit --progress=json", 2)["error"].size(), 1);
    EXPECT_EQ(folder.run("bsps summary a.gpkg --progress=xml").status, 2);
}

TEST_F(Cli, WhateverIsMadeFromARunRepeatsItsDoubtsOnce) {
    folder.must(fit + "--out short.gpkg");
    folder.must("bsps fit data.csv --response response --id id --test split=test --method vb --out quick.gpkg");
    for (const std::string command :
         {"export {} --points points.csv", "predict {} data.csv --out new.csv", "explain {} --row 00002",
          "areas {} --by split --out areas.csv", "next {} --count 2 --among data.csv --out next.csv",
          "figure {} --out map.svg", "report {} --out report.html", "slides {} --out slides.pdf"}) {
        for (const auto& [project, code] :
             {std::pair{"short.gpkg", "not_converged"}, {"quick.gpkg", "approximate_intervals"}}) {
            const std::string line = "bsps " + fmt::format(fmt::runtime(command), project) + " --overwrite";
            const Scratch::Outcome outcome = folder.run(line);
            EXPECT_EQ(outcome.status, 0) << line << outcome.err;
            EXPECT_THAT(outcome.err, HasSubstr(code)) << line;
            EXPECT_EQ(outcome.err.find(code), outcome.err.rfind(code)) << line;
        }
    }
    EXPECT_THAT(folder.run("bsps compare short.gpkg quick.gpkg").err,
                testing::AllOf(HasSubstr("[not_converged]: In the first run"),
                               HasSubstr("[approximate_intervals]: In the second run")));
}

TEST_F(Cli, TheModelAndItsDecisionsArePrintedAndLoggedAndContinuingRunsNoPilot) {
    const Scratch::Outcome first = folder.run(fit + "--verbose --json --out a.gpkg");
    const json summary = json::parse(first.out);
    EXPECT_EQ(summary["model"]["family"], "gaussian");
    EXPECT_EQ(summary["model"]["link"], "identity");
    std::map<std::string, json> terms;
    for (const json& term : summary["model"]["terms"]) terms[term["name"]] = term;
    EXPECT_EQ(terms["level_weight_west"]["parameters"], json({0.5, 1}));
    for (const auto& [name, value] : summary["hyperparameters"].items()) EXPECT_TRUE(terms.contains(name)) << name;
    std::vector<std::string> rules;
    for (const json& decision : summary["decisions"]) {
        rules.push_back(decision["rule"]);
        EXPECT_TRUE(decision["statistic"].is_number() && decision["threshold"].is_number()) << decision;
        EXPECT_THAT(first.err, HasSubstr(decision["reason"]));
    }
    EXPECT_THAT(rules, testing::IsSupersetOf({"candidate_bounds", "noise", "coarse_sites"}));
    EXPECT_THAT(first.err, HasSubstr("Taking a first look"));

    const Scratch::Outcome more = folder.run("bsps continue a.gpkg --draws 10 --verbose --json --out b.gpkg");
    EXPECT_THAT(more.err, testing::AllOf(HasSubstr("Warming up"), Not(HasSubstr("Taking a first look"))));
    EXPECT_EQ(json::parse(more.out)["model"], summary["model"]);
    EXPECT_EQ(json::parse(more.out)["decisions"], summary["decisions"]);
}

TEST_F(Cli, EverySeedGetsTheSameModel) {
    const auto chosen = [&](int seed) {
        const json summary = json::parse(folder.must(
            fmt::format("bsps fit '{0}samples.shp' --response log_zinc --candidate 'river={0}river.tif' --candidate "
                        "'trend={0}trend.tif' --method vb --seed {1} --json --overwrite --out a.gpkg",
                        source_file("resources/examples/meuse/"), seed)));
        return std::pair(summary["model"], summary["decisions"]);
    };
    const auto first = chosen(1);
    for (int seed = 2; seed <= 8; ++seed) EXPECT_EQ(chosen(seed), first) << seed;
}

TEST_F(Cli, TheJsonHasItsKeysAndIsTheSameForAnyThreadsAndFromTheProject) {
    const std::string text = folder.must(fit + "--crs EPSG:4326 --json --threads 1 --out a.gpkg");
    EXPECT_EQ(folder.must(fit + "--crs EPSG:4326 --json --threads 2 --out b.gpkg"), text);
    EXPECT_EQ(folder.must("rm data.csv; bsps summary a.gpkg --json"), text);
    const json summary = json::parse(text);
    EXPECT_EQ(summary["rows"], json({{"read", 150}, {"train", 120}, {"test", 30}, {"new", 0}, {"skipped", 0}}));
    EXPECT_EQ(summary["candidates"], json({"west", "east"}));
    EXPECT_EQ(summary["crs"], "EPSG:4326");
    for (const char* key : {"/centre", "/scores/bsps/crps", "/scores/candidates/west/mse",
                            "/scores/ensembles/super_learner/interval_length", "/diagnostics/ess_p05"}) {
        EXPECT_TRUE(summary.at(json::json_pointer(key)).is_number()) << key;
    }
    EXPECT_EQ(summary["diagnostics"]["converged"], false);
    EXPECT_EQ(summary["warnings"][0]["code"], "not_converged");
}

TEST_F(Cli, ExportsKeepEveryRowAndTheGeoTiffAgreesWithThePoints) {
    folder.must(
        "sed -i '3s/^00002,[^,]*/=SUM(A1),/; 4s/^00003/1234567890123456789/' data.csv\n" + fit +
        "--crs EPSG:4326 --out p.gpkg\nbsps export p.gpkg --points p.csv --raster w.tif --cell 0.002 --draws d.csv");
    const Table points = read_table(folder / "p.csv");
    ASSERT_EQ(points.rows(), 150);
    EXPECT_THAT((std::array{points.column("id").text(0), points.column("id").text(1), points.column("id").text(2)}),
                ElementsAre("00001", "'=SUM(A1)", "1234567890123456789"));
    EXPECT_EQ(points.column("role").text(1), "skipped");
    EXPECT_EQ(points.column("note").text(1), "no coordinates");
    const json info = json::parse(folder.must("gdalinfo -json w.tif"));
    EXPECT_EQ(info["stac"]["proj:epsg"], 4326);
    EXPECT_EQ(info["metadata"]["IMAGE_STRUCTURE"]["LAYOUT"], "COG");
    ASSERT_EQ(info["bands"].size(), 14);
    for (const json& band : info["bands"]) {
        const std::string name = band["description"];
        const double cell = std::stod(
            folder.must(fmt::format("gdallocationinfo -valonly -geoloc -b {} w.tif {} {}", band["band"].get<int>(),
                                    points.column("x").text(5), points.column("y").text(5))));
        const double code = points.column("most_accurate").text(5) == "west" ? 1 : 2;
        EXPECT_NEAR(cell, name == "most_accurate" ? code : points.column(name).numbers[5], 0.02) << name;
    }
    const Table draws = read_table(folder / "d.csv");
    EXPECT_EQ(draws.rows(), 80);
    EXPECT_NEAR(mean(draws.column("weight_east[4]").numbers), points.column("weight_east").numbers[3], 1e-5);
    EXPECT_NEAR(mean(draws.column("intercept[4]").numbers), points.column("intercept").numbers[3], 1e-5);
    for (const std::string name : {"o.gpkg", "o.geojson", "o.shp"}) {
        folder.must("bsps export p.gpkg --points " + name);
        EXPECT_LT(
            largest_gap(read_table(folder / name).column("predicted").numbers, points.column("predicted").numbers),
            1e-9)
            << name;
    }
}

TEST_F(Cli, NewPointsAreMatchedByNameAndMayBeInAnotherCrs) {
    folder.must(fit + R"(--crs EPSG:4326 --out p.gpkg; bsps export p.gpkg --points p.csv
        ogr2ogr new.gpkg data.csv -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -s_srs EPSG:4326 -t_srs EPSG:32631 -select east_var,east_mean,west_var,west_mean,id
        bsps predict p.gpkg new.gpkg --out new.csv)");
    EXPECT_LT(largest_gap(read_table(folder / "new.csv").column("predicted").numbers,
                          read_table(folder / "p.csv").column("predicted").numbers),
              1e-4);
}

TEST_F(Cli, FailuresHaveTheirStatusAndLeaveNothingBehind) {
    folder.must("sed '5s/,0.04,/,oops,/' data.csv > bad.csv; echo precious > old.gpkg; mkdir -m 555 locked");
    // Root may write anywhere, unless it gives that up.
    const std::string unprivileged = "$([ $UID != 0 ] || echo setpriv --inh-caps=-all --bounding-set=-dac_override) ";
    const std::vector<std::string> before = folder.files();
    const std::vector<std::tuple<std::string, int, std::string>> cases{
        {"bsps fit bad.csv --response response --out p.gpkg", 1, "bad.csv, row 4 (line 5), column \"west_var\""},
        {"bsps fit none.csv --response y --out p.gpkg", 1, "no file none.csv"},
        {fit + "--out old.gpkg", 1, "--overwrite"},
        {fit + "--out data.csv --overwrite", 1, "also an input"},
        {fit + "--out nowhere/p.gpkg", 1, "no folder"},
        {unprivileged + fit + "--out locked/p.gpkg", 1, "read-only"},
        {"bsps summary old.gpkg", 1, "damaged"},
        {"bsps fit data.csv --out p.gpkg", 2, "--response"},
        {fit + "--out p.gpkg --seed -1", 2, "whole number"},
        {fit + "--out p.gpkg --method gibbs --family count", 2, "no count family"},
        {fit + "--out p.gpkg --holdout 0.2", 2, "--test"},
        {"bsps", 2, "--help"}};
    for (const auto& [command, status, message] : cases) {
        const Scratch::Outcome outcome = folder.run(command);
        EXPECT_EQ(outcome.status, status) << command;
        EXPECT_THAT(outcome.err, HasSubstr(message));
        EXPECT_EQ(folder.files(), before) << command;
    }
    EXPECT_EQ(contents_of(folder / "old.gpkg"), "precious\n");
}

TEST_F(Cli, AFullDiskLeavesEveryOldFileWhole) {
    folder.must(fit + "--out p.gpkg; for f in o.csv o.gpkg o.geojson o.shp o.tif o.html; do echo old > $f; done");
    const std::string project = contents_of(folder / "p.gpkg");
    const std::vector<std::string> before = folder.files();
    std::vector<std::string> commands{"ulimit -f 8; bsps export p.gpkg --overwrite --raster o.tif",
                                      "ulimit -f 8; bsps report p.gpkg --overwrite --out o.html"};
    for (const char* name : {"o.csv", "o.gpkg", "o.geojson", "o.shp"})
        commands.push_back(fmt::format("ulimit -f 8; bsps export p.gpkg --overwrite --points {}", name));
    for (const double share : {0.02, 0.3, 0.7, 0.97})
        commands.push_back(
            fmt::format("ulimit -f {:.0f}; {} --seed 2 --overwrite --out p.gpkg", share * project.size() / 1024, fit));
    for (const std::string& command : commands) {
        const Scratch::Outcome outcome = folder.run(command);
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_THAT(outcome.err, HasSubstr("Cannot write")) << command;
        EXPECT_THAT(outcome.err, testing::ContainsRegex("File too large|disk")) << command;
        EXPECT_EQ(folder.files(), before) << command;
    }
    EXPECT_TRUE(contents_of(folder / "p.gpkg") == project);
    EXPECT_EQ(folder.must("cat o.* | sort -u"), "old\n");
}

TEST_F(Cli, AKillDuringASaveLeavesAWholeProject) {
    folder.write("data.csv", two_halves_csv(1500));
    const std::string quick = "bsps fit data.csv --response response --method vb --overwrite --out p.gpkg";
    folder.must(quick);
    for (const char* delay : {"0", "0.005", "0.01", "0.02", "0.04", "0.08"}) {
        folder.run(fmt::format(
            "{} & until compgen -G \".bsps-writing-*-$!-*\" || ! kill -0 $!; do :; done; sleep {}; kill -9 $!; wait",
            quick, delay));
        EXPECT_EQ(load_project(folder / "p.gpkg").latest_run().data->rows(), 1500) << delay;
    }
    folder.must(quick);
    EXPECT_THAT(folder.files(), ElementsAre("data.csv", "p.gpkg"));
}

TEST_F(Cli, CtrlCLeavesARecoveryFileThatContinues) {
    // Each round waits longer, until the signal finds the run past its warm-up.
    const Scratch::Outcome outcome = folder.run(R"(for wait in 1 3 9 27; do
        timeout --preserve-status -s INT --foreground $wait bsps fit data.csv --response response --warmup 10 --draws 9000000 --out p.gpkg; status=$?
        [ -e p.recovery.gpkg ] && exit $status; done)");
    EXPECT_EQ(outcome.status, 130);
    EXPECT_THAT(outcome.err, HasSubstr("bsps continue p.recovery.gpkg --out p.gpkg"));
    ASSERT_THAT(folder.files(), ElementsAre("data.csv", "p.recovery.gpkg"));
    const std::size_t draws = load_project(folder / "p.recovery.gpkg").latest_run().posterior->total_draws();
    EXPECT_GT(json::parse(
                  folder.must("bsps continue p.recovery.gpkg --draws 30 --out p.gpkg --json"))["diagnostics"]["draws"],
              draws);
    EXPECT_THAT(folder.files(), ElementsAre("data.csv", "p.gpkg"));
}

TEST_F(Cli, TheRepeatCommandRepeatsTheAnalysis) {
    const std::string first =
        folder.must(fit +
                    "--candidate \"it's west=west_mean:sd=west_var\" --model 'g=linear/district:u,s(v)' --candidate "
                    "e=east_mean --seed 4 --level 0.8 --out p.gpkg --json");
    EXPECT_EQ(json::parse(first)["candidates"], json({"it's west", "g", "e"}));
    const Project project = load_project(folder / "p.gpkg");
    EXPECT_EQ(folder.must(repeat_command(project, project.latest_run()) + " --json"), first);
}

TEST_F(Cli, AGermanOrTurkishComputerWritesTheSameFiles) {
    const std::string commands = fit +
                                 "--overwrite --out p.gpkg --json; bsps export p.gpkg --overwrite --points p.csv; bsps "
                                 "report p.gpkg --overwrite --out r.html; cat p.csv; sed 's/base64[^\"]*//' r.html";
    const std::string plain = folder.must("export LC_ALL=C.UTF-8\n" + commands);
    for (const char* locale : {"de_DE", "tr_TR"}) {
        const std::string setup = fmt::format(
            "localedef -i {0} -f UTF-8 ./{0}.UTF-8\nexport LOCPATH=$PWD LC_ALL={0}.UTF-8\n[ $(locale decimal_point) = "
            ", ]\n",
            locale);
        EXPECT_TRUE(folder.must(setup + commands) == plain) << locale;
    }
}

TEST_F(Cli, TheReportKeepsNamesAsTextAndNeedsNoDisplay) {
    folder.must(fit +
                "--candidate '<b>x</b>=west_mean' --candidate '<script>=east_mean' --out p.gpkg\nunset DISPLAY "
                "QT_QPA_PLATFORM\nbsps report p.gpkg --out r.html; bsps report p.gpkg --out r.pdf");
    const std::string html = contents_of(folder / "r.html");
    for (const char* part : {"&lt;b&gt;x&lt;/b&gt;", "data:image/png;base64,", "arXiv:2203.05197", "bsps fit ",
                             "has not converged", "Redistributions in binary form must reproduce"})
        EXPECT_NE(html.find(part), std::string::npos) << part;
    for (const char* part : {"<b>x</b>", "of <script>", "\"<script>", "src=\"http"})
        EXPECT_EQ(html.find(part), std::string::npos) << part;
    EXPECT_TRUE(contents_of(folder / "r.pdf").starts_with("%PDF"));
}

TEST_F(Cli, ValidateAndStudyPrintScores) {
    const json validated = json::parse(
        folder.must("bsps validate data.csv --response response --method vb --scheme random --folds 3 --json"));
    EXPECT_EQ(validated["fold_scores"].size(), 3);
    EXPECT_GT(validated["differences"]["ensembles"]["average"]["mse"]["difference"], 0);
    const json studied = json::parse(
        folder.must("bsps study comparison --scenario 2 --replicates 1 --particle-replicates 0 --draws 40 --json"));
    EXPECT_LT(studied["scores"]["bsps"]["mse"], studied["scores"]["candidates"]["am"]["mse"]);
}

#ifndef BSPS_SANITIZED  // sanitizers need the whole address space
TEST_F(Cli, RunningOutOfMemoryIsAClearError) {
    folder.write("data.csv", two_halves_csv(60'000));
    const Scratch::Outcome outcome = folder.run("ulimit -d 200000; " + fit + "--neighbors 50 --threads 1 --out p.gpkg");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("ran out of memory"));
    EXPECT_THAT(folder.files(), ElementsAre("data.csv"));
}
#endif

}  // namespace
}  // namespace bsps::test
