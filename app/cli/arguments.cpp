#include "app/cli/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "core/base/text.h"
#include "core/project/candidate_text.h"

namespace bsps::cli {
namespace {

/// Declares one command's options. Every value arrives as text, so that numbers never depend on the locale.
class Options {
public:
    Options(CLI::App& app, const std::string& name, const std::string& help)
        : command_(*app.add_subcommand(name, help)) {}

    CLI::Option* add(const std::string& flag, const std::string& value, const std::string& help,
                     const std::function<void(const std::string&)>& take) {
        return command_.add_option_function<std::string>(flag, take, help)->type_name(value);
    }
    CLI::Option* text(const std::string& flag, const std::string& value, const std::string& help, std::string& target) {
        return add(flag, value, help, [&target](const std::string& given) { target = given; });
    }
    template <class T>
    CLI::Option* value(const std::string& flag, const std::string& help, T& target) {
        return add(flag, syntax_of<T>(), help,
                   [&target, name = flag.substr(flag.find_first_not_of('-'))](const std::string& given) {
                       target = value_of<T>({name, given});
                   });
    }

    /// The options of an analysis that this command takes.
    void add_all(Option::Command command, std::vector<Given>& given) {
        for (const Option& option : options()) {
            if ((option.commands & command) == 0) continue;
            if (option.binding.syntax.empty()) {
                command_.add_flag_callback(
                    "--" + option.flag,
                    [&given, &option] {
                        given.push_back({option.flag, ""});
                    },
                    option.help);
                continue;
            }
            CLI::Option* added =
                add("--" + option.flag, option.binding.syntax, option.help, [&given, &option](const std::string& text) {
                    given.push_back({option.flag, text});
                });
            if (option.binding.repeats)
                added->trigger_on_parse()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
            if (option.flag == "response") added->required();
        }
    }

    void flag(const std::string& name, const std::string& help, bool& target) { command_.add_flag(name, target, help); }

private:
    CLI::App& command_;
};

void add_threads(Options& o, Arguments& a) {
    o.value("--threads", "Threads to use; the result is the same for any number [all cores]", a.threads);
}
void add_json(Options& o, Arguments& a) {
    o.flag("--json", "Print JSON instead of text", a.json);
}
void add_overwrite(Options& o, Arguments& a) {
    o.flag("--overwrite", "Replace existing files", a.overwrite);
}
void add_project(Options& o, Arguments& a) {
    o.text("project", "PROJECT.gpkg", "A project; its latest run is used", a.input)->required();
}
void add_threshold(Options& o, Arguments& a) {
    o.value("--threshold", "Also give the chance of exceeding this value", a.threshold);
}

std::vector<CLI::Option*> add_layout(Options& o, Arguments& a) {
    CLI::Option* cell = o.value("--cell", "Cell size, in the units of the CRS", a.layout.cell);
    CLI::Option* extent = o.add("--extent", "W,S,E,N", "The raster's edges", [&a](const std::string& given) {
        std::vector<double> edges;
        for (const std::string& part : split(given, ',')) edges.push_back(value_of<double>({"extent", part}));
        if (edges.size() != 4) throw UsageError("--extent takes four numbers: west,south,east,north.");
        a.layout.extent = {edges[0], edges[1], edges[2], edges[3]};
    });
    CLI::Option* like = o.text("--like", "RASTER", "Take the grid and CRS of this raster", a.layout.like)

                            ->excludes(cell)
                            ->excludes(extent);
    CLI::Option* boundary =
        o.text("--boundary", "POLYGONS", "Fill these polygons, and nothing outside them", a.layout.boundary);
    o.text("--boundary-layer", "NAME", "The layer of those polygons [all]", a.layout.boundary_layer)
        ->needs("--boundary");
    return {cell, extent, like, boundary};
}

void add_analysis(Options& o, Option::Command command, Arguments& a) {
    if (command != Option::study)
        o.text("data", "DATA", "CSV, xlsx, shapefile, zip, GeoPackage or GeoJSON", a.input)->required();
    o.add_all(command, a.options);
    add_threads(o, a);
    add_json(o, a);
}

void add_fitting_commands(CLI::App& app, Arguments& a) {
    Options fit(app, "fit", "Combine the candidates, and save a project");
    add_analysis(fit, Option::fit, a);
    fit.text("--out", "PROJECT.gpkg", "The project to write", a.out)->required();

    add_overwrite(fit, a);

    Options more(app, "continue", "Add draws to a run, or finish one from its recovery file");
    add_project(more, a);
    more.text("--out", "PROJECT.gpkg", "The project to write; it may be the same", a.out)->required();
    more.value("--draws", "Draws to add to each chain [until converged]", a.more_draws);
    add_threads(more, a);
    add_json(more, a);
    add_overwrite(more, a);

    Options validate(app, "validate", "Score the synthesis and its rivals over many splits");
    add_analysis(validate, Option::validate, a);
    validate.value("--scheme", "Hold out whole areas, or rows at random [blocks]", a.plan.scheme);
    validate.value("--folds", "Folds of each repeat [5]", a.plan.folds);
    validate.value("--repeats", "Repeats with other folds [1]", a.plan.repeats);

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
    out.text("--points", "FILE", "Every row, as .csv, .gpkg, .geojson or .shp", a.points);
    CLI::Option* raster = out.text("--raster", "FILE.tif", "The intercept, weights and shares", a.raster);
    for (CLI::Option* option : add_layout(out, a)) option->needs(raster);
    out.text("--draws", "FILE.csv", "The monitored draws of every chain", a.draws);
    add_threshold(out, a);

    Options predict(app, "predict", "Predict at new points, or over an area");
    add_project(predict, a);
    CLI::Option* points = predict.text("points", "NEW_POINTS", "Left out to predict a raster", a.new_points);
    predict.text("--out", "FILE", "Points, or a .tif", a.out)->required();
    predict.add_all(Option::predict, a.options);
    for (CLI::Option* option : add_layout(predict, a)) option->excludes(points);
    predict
        .add("--at", "COLUMN=VALUE", "Fix a covariate or the date",
             [&a](const std::string& given) {
                 const auto [name, value] = split_assignment(given);
                 a.fixed[name] = value;
             })
        ->trigger_on_parse()
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    add_threshold(predict, a);

    Options report(app, "report", "Write a report with findings, maps and charts");
    add_project(report, a);
    report.text("--out", "FILE.html|FILE.pdf", "The report to write", a.out)->required();
    for (Options* writing : {&out, &predict, &report}) add_overwrite(*writing, a);
    for (Options* any : {&summary, &out, &predict, &report}) add_threads(*any, a);
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
    Arguments arguments;
    CLI::App app("Bayesian Spatial Predictive Synthesis: combine the predictions of several models over a map.",
                 "bsps");
    app.set_version_flag("--version", "bsps " BSPS_VERSION);
    app.require_subcommand(1);
    app.get_formatter()->column_width(34);
    add_fitting_commands(app, arguments);
    add_project_commands(app, arguments);
    try {
        app.parse(count, words);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        throw UsageError(std::string(error.what()) + ". See bsps --help.");
    }
    arguments.command = app.get_subcommands().front()->get_name();
    // Faults of usage are reported before any file is read.
    const bool study = arguments.command == "study";
    arguments.study.engine = parse_options(arguments.options, nullptr,
                                           {.settings = {.engine = study ? arguments.study.engine : EngineOptions()}})
                                 .settings.engine;
    return arguments;
}

}  // namespace bsps::cli
