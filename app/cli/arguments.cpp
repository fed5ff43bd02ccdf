#include "app/cli/arguments.h"

#include <iostream>

#include "app/cli/description.h"
#include "app/cli/option_groups.h"
#include "core/analysis/typical.h"
#include "core/base/text.h"
#include "core/base/version.h"
#include "core/settings/candidate_text.h"

namespace bsps::cli {
namespace {

void add_fitting_commands(CLI::App& app, Arguments& a) {
    Options fit(app, "fit", "Combine the candidates, and save a project");
    add_analysis(fit, Option::fit, a);
    fit.text("--out", "PROJECT.gpkg", "The project to write", a.out)->required();

    add_overwrite(fit, a);

    Options more(app, "continue", "Add draws to a run, or finish one from its recovery file");
    add_project(more, a);
    more.text("--out", "PROJECT.gpkg", "The project to write; it may be the same", a.out)->required();
    more.value("--draws", "Draws to add to each chain [until converged]", a.more_draws);
    add_common(more, a);
    add_json(more, a);
    add_overwrite(more, a);

    Options validate(app, "validate", "Score the synthesis and its rivals over many splits");
    add_analysis(validate, Option::validate, a);
    validate.value("--scheme",
                   "Hold out whole areas, rows at random, folds that match the map, or later dates [blocks]",
                   a.plan.scheme);
    validate.value("--folds", "Folds of each repeat [5]", a.plan.folds);
    validate.value("--repeats", "Repeats with other folds [1]", a.plan.repeats);

    Options folds(app, "folds", "Write each row's fold, to make out-of-fold candidates from your own models");
    add_analysis(folds, Option::fit, a);
    folds.text("--out", "FILE", "The file to write", a.out)->required();
    add_overwrite(folds, a);

    Options study(app, "study", "Repeat a simulation study of the paper");
    study.value("study", "Its section 4.1 or 4.2", a.study.kind)->required();
    study.value("--scenario", "1 or 2, of the comparison [1]", a.study.scenario);
    study.value("--covariates", "Covariates of the comparison [5]", a.study.covariates);
    study.value("--replicates", "Data sets to simulate [50]", a.study.replicates);
    study.value("--particle-replicates", "How many of them also compare particle factors [10]",
                a.study.particle_replicates);
    add_analysis(study, Option::study, a);
}

void add_project_commands(CLI::App& app, Arguments& a) {
    Options summary(app, "summary", "Print a project's scores, findings and diagnostics");
    add_project(summary, a);
    add_json(summary, a);

    Options out(app, "export", "Write a project's points, weight raster or draws");
    add_project(out, a);
    out.text("--points", "FILE", "Every row, as .csv, .xlsx, .gpkg, .geojson or .shp", a.points);
    CLI::Option* raster =
        out.text("--raster", "FILE.tif", "The intercept, the weights, and each model's own error", a.raster);
    out.text("--when", "DATE", "For weights that follow the season [the whole year]", a.when.dates)->needs(raster);
    for (CLI::Option* option : add_layout(out, a)) option->needs(raster);
    out.text("--draws", "FILE.csv", "The monitored draws of every chain", a.draws);
    add_decisions(out, a);

    Options predict(app, "predict", "Predict at new points, or over an area");
    add_project(predict, a);
    CLI::Option* points = predict.text("points", "NEW_POINTS", "Left out to predict a raster", a.new_points);
    predict.text("--out", "FILE", "Points, a .tif, or a .nc cube", a.out);
    CLI::Option* contours =
        predict
            .text("--contours", "FILE", "The classes as polygons, in .gpkg, .geojson, .shp, .fgb or .kml", a.contours)
            ->excludes(points);
    add_breaks(predict, a.view)->needs(contours);
    CLI::Option* realisations =
        predict.value("--realisations", "Write a band for each of so many maps that are all as likely", a.realisations);
    realisations->excludes(points)->excludes(contours);
    predict.add_all(Option::predict, a.options);
    for (CLI::Option* option : add_layout(predict, a)) option->excludes(points);
    add_fixed(predict, [&a](const std::string& given) {
        const auto [name, value] = fixed_value(given);
        a.fixed[name] = value;
    });
    add_when(predict, a.when);
    add_decisions(predict, a);
    realisations->excludes("--threshold")->excludes("--cutoff");

    for (Options* each : {&out, &predict}) {
        each->text("--keep", "COLUMN,...|all", "Input columns to carry into the points", a.keep);
        add_byte_order_mark(*each, a);
        add_overwrite(*each, a);
    }

    Options explain(app, "explain", "Say how one row's prediction came about");
    add_project(explain, a);
    explain.text("--row", "ID", "Its ID or, in a run without IDs, its number from 1", a.id)->required();
    explain.text("--when", "DATE", "Its date, if several rows have that ID", a.when.dates);
    explain.text("--out", "FILE.pdf|FILE.html", "Also write it as one page", a.out);
    add_json(explain, a);
    add_overwrite(explain, a);
    for (Options* each : {&summary, &out, &predict, &explain}) add_common(*each, a);
}

void add_follow_up_commands(CLI::App& app, Arguments& a) {
    const auto take_fixed = [&a](const std::string& given) { a.areas.fixed.push_back(given); };
    Options next(app, "next", "Propose the places to sample next");
    add_project(next, a);
    next.value("--count", "How many", a.next.count)->required();
    next.value("--threshold", "Settle where this limit is passed, instead of lessening the error", a.threshold);
    next.text("--among", "FILE", "The places that can be reached [all the study area]", a.next.among);
    next.value("--cell", "The size of the cells that stand for the map [to suit the study area]", a.next.cell);
    next.text("--when", "DATE", "In a run with dates [the last date]", a.when.dates);
    add_fixed(next, take_fixed);
    next.text("--out", "FILE", "A table, a vector file or a .gpx", a.out)->required();
    add_byte_order_mark(next, a);

    Options update(app, "update", "Read a project's sources again, and add a run with the same settings");
    add_project(update, a);
    update.text("data", "DATA", "The new table [the project's own source]", a.other);
    update.text("--out", "PROJECT.gpkg", "The project to write; it may be the same", a.out)->required();
    update.flag("--accept-losses", "Go on though columns or the last rows are gone", a.accept_losses);
    update.text("--run-name", "TEXT", "A name for the new run", a.run_name);
    add_json(update, a);

    Options compare(app, "compare", "Say what differs between the last two runs, or between those of two projects");
    add_project(compare, a);
    compare.text("other", "OTHER.gpkg", "A project whose latest run is the second", a.other);
    CLI::Option* raster = compare.text("--raster", "FILE.tif", "The second's prediction less the first's", a.raster);
    for (CLI::Option* option : add_layout(compare, a)) option->needs(raster);
    add_fixed(compare, take_fixed);
    add_when(compare, a.when);
    add_json(compare, a);
    for (Options* each : {&next, &update, &compare}) {
        add_overwrite(*each, a);
        add_common(*each, a);
    }
}

void add_telling_commands(CLI::App& app, Arguments& a) {
    Options areas(
        app, "areas",
        "Write the mean, the area above a limit or the total of each district, each polygon or the study area");
    Options report(app, "report", "Write a report with findings, maps and charts");
    Options slides(app, "slides", "Write the presentation, a slide a page");
    Options figure(app, "figure", "Write one map or chart, at a given size");
    for (const auto& [each, file] : {std::pair{&areas, "FILE"},
                                     {&report, "FILE.html|FILE.pdf"},
                                     {&slides, "FILE.pdf|FILE.pptx"},
                                     {&figure, "FILE.png|.svg|.pdf"}}) {
        add_project(*each, a);
        each->text("--out", file, "The file to write", a.out)->required();
        add_areas(*each, a, each == &areas);
        add_when(*each, a.when);
        if (each != &areas) add_decisions(*each, a);
        add_overwrite(*each, a);
        add_common(*each, a);
    }
    add_byte_order_mark(areas, a);
    areas.value("--threshold", "Also give the share and the area above this value", a.threshold);
    for (Options* each : {&report, &slides, &figure}) {
        each->flag("--how-much", "Also say how much of the study area is over the limit, or is occupied", a.how_much);
        CLI::Option* next = each->value("--next", "Also propose so many places to sample next", a.next.count);
        each->text("--among", "FILE", "The places that can be reached [all the study area]", a.next.among)->needs(next);
        each->on_flag("--next-for-error", "They are to lessen the map's error, though there is a limit",
                      [&a] { a.next_for_error = true; })
            ->needs(next);
        each->text("--title", "TEXT", "In place of the usual one", a.title);
        each->add("--alias", "COLUMN=TEXT", option_named("alias").help,
                  [&a](const std::string& alias) {
                      split_assignment(alias);
                      a.aliases.push_back(alias);
                  })
            ->trigger_on_parse()
            ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
        each->text("--relief", "RASTER", "Elevations in metres, whose slopes shade the maps", a.relief);
        each->add("--overlay", "FILE", "A vector, raster or MBTiles file to draw on the maps; repeat for more",
                  [&a](const std::string& path) { a.overlays.push_back(path); })
            ->trigger_on_parse()
            ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    }
    for (Options* each : {&report, &slides}) {
        each->text("--author", "TEXT", "For the first page", a.author);
        each->text("--logo", "FILE", "A PNG or JPEG picture for the first page", a.logo);
    }
    figure.text("--caption", "TEXT", "In place of the one worded from the numbers", a.caption);
    CLI::Option* map = figure.text(
        "--map", "LAYER", "Such as prediction, most_accurate, weight, weights, present or areas [prediction]", a.map);
    figure.text("--model", "NAME", "The candidate that the map is of, or the covariate of a chart", a.model);
    figure.text("--second-model", "NAME", "For the overlap", a.second_model);
    add_view(figure, a.view);
    figure.on_flag("--mark-next", "Mark the places to sample next on the map", [&a] { a.view.next_places = true; });
    figure.on_flag("--change", "Draw the prediction less that of the run before", [&a] { a.view.as_change = true; });
    figure.value("--realisation", "Draw this equally likely map, from 1, in place of the prediction",
                 a.view.realisation);
    CLI::Option* chart =
        figure
            .text("--chart", "NAME",
                  "Or a chart, such as roc, why, without, importance, areas, amounts, gain, series or station", a.chart)
            ->excludes(map);
    figure.value("--row", "A row of the station that the chart station is of [1]", a.row)->needs(chart);
    figure.text("--area", "NAME|NUMBER", "The area that the chart series is of [the first]", a.area)->needs(chart);
    CLI::Option* slide =
        figure.value("--slide", "Or a slide of the presentation, from 1", a.slide)->excludes(map)->excludes(chart);
    figure
        .add("--panel", "LAYER[:MODEL]", "Or a map or chart of a figure with several; repeat for each",
             [&a](const std::string& panel) { a.panels.push_back(panel); })
        ->trigger_on_parse()
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast)
        ->excludes(map)
        ->excludes(chart)
        ->excludes(slide);
    figure.value("--width", "In millimetres [180]", a.size.width);
    figure.value("--height", "In millimetres [to suit the width]", a.size.height);
    figure.value("--dpi", "Of a PNG [300]", a.size.dpi);
    figure.flag("--bare", "Without title and caption, as journals want", a.size.bare);
}

}  // namespace

std::string early_value(const std::string& flag, int count, const char* const* words) {
    for (int k = 1; k < count; ++k) {
        const std::string word = words[k];
        if (word == flag && k + 1 < count) return words[k + 1];
        if (word.starts_with(flag + "=")) return word.substr(word.find('=') + 1);
    }
    return {};
}

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
    Arguments arguments;
    CLI::App app(say("Bayesian Spatial Predictive Synthesis: combine the predictions of several models over a map."),
                 "bsps");
    app.allow_windows_style_options(false);  // or a path that starts with a slash would be a flag there
    app.set_version_flag("--version", "bsps " + product_version());
    app.require_subcommand(1);
    app.get_formatter()->column_width(34);
    add_fitting_commands(app, arguments);
    add_project_commands(app, arguments);
    add_telling_commands(app, arguments);
    add_follow_up_commands(app, arguments);
    const Options describe(app, "describe", "Print the version, and every command with its options, as JSON");
    try {
        app.parse(count, words);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        throw UsageError(say("{}. See bsps --help.", std::string(error.what())));
    }
    arguments.command = app.get_subcommands().front()->get_name();
    if (arguments.command == "describe") {
        if (!(std::cout << description_json(app) << std::flush)) refuse("Cannot write to standard output.");
        return std::nullopt;
    }
    if (arguments.command == "predict" && arguments.out.empty() && arguments.contours.empty())
        throw UsageError("Say what to write: --out, or --contours.");
    // Faults of usage are reported before any file is read.
    const bool study = arguments.command == "study";
    arguments.study.engine = parse_options(arguments.options, nullptr,
                                           {.settings = {.engine = study ? arguments.study.engine : EngineOptions()}})
                                 .settings.engine;
    return arguments;
}

}  // namespace bsps::cli
