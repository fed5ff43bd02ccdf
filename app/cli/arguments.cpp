#include "app/cli/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <charconv>
#include <system_error>
#include <tuple>

#include "core/analysis/candidate_text.h"
#include "core/base/text.h"

namespace bsps::cli {
namespace {

template <class Number>
Number number_from(const std::string& flag, const std::string& text) {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(static_cast<double>(value))) {
        throw UsageError(fmt::format("{} takes {}, not \"{}\".", flag,
                                     std::is_integral_v<Number> ? "a whole number from 0" : "a number", text));
    }
    return value;
}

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
    template <class Number, class Target>
    CLI::Option* number(const std::string& flag, const std::string& help, Target& target) {
        return add(flag, std::is_integral_v<Number> ? "N" : "NUMBER", help,
                   [&target, flag](const std::string& given) { target = number_from<Number>(flag, given); });
    }
    template <class Enum, class Target>
    CLI::Option* choice(const std::string& flag, const std::string& help, Target& target) {
        return add(flag, join(names_of<Enum>(), "|"), help, [&target, flag](const std::string& given) {
            const std::optional<Enum> value = named<Enum>(given);
            if (!value)
                throw UsageError(
                    fmt::format("{} must be one of {}, not \"{}\".", flag, listing(names_of<Enum>()), given));
            const Enum chosen = *value;
            target = chosen;
        });
    }
    /// An option that may be repeated. Values reach `take` in the order of the command line.
    void each(const std::string& flag, const std::string& value, const std::string& help,
              const std::function<void(const std::string&)>& take) {
        add(flag, value, help, take)->trigger_on_parse()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    }
    void flag(const std::string& name, const std::string& help, bool& target) { command_.add_flag(name, target, help); }

private:
    CLI::App& command_;
};

void add_threads(Options& o, Arguments& a) {
    o.number<std::size_t>("--threads", "Threads to use; the result is the same for any number [all cores]", a.threads);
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
    o.number<double>("--threshold", "Also give the chance of exceeding this value", a.threshold);
}

void add_reading(Options& o, Arguments& a) {
    o.text("--x", "COLUMN", "Longitude or easting [by name]", a.settings.x);
    o.text("--y", "COLUMN", "Latitude or northing [by name]", a.settings.y);
    o.text("--crs", "CRS", "Such as EPSG:4326, or none for a plain plane [the file's]", a.settings.crs);
    o.text("--layer", "NAME", "The layer or sheet of a file that has several", a.reading.layer);
    o.text("--encoding", "NAME", "Such as UTF-8, WINDOWS-1252 or CP932 [detected]", a.reading.encoding);
    o.add("--separator", "CHARACTER", "Or tab [detected]",
          [&a](const std::string& given) { a.reading.separator = given == "tab" || given == "\\t" ? "\t" : given; });
    o.choice<DecimalMark>("--decimal", "The decimal mark [auto]", a.reading.decimal);
    o.number<std::size_t>("--header-line", "The line with the column names, or 0 for none [detected]",
                          a.reading.header_line);
    o.each("--missing", "WORD", "Another word that means missing",
           [&a](const std::string& word) { a.reading.missing_words.push_back(word); });
    o.each("--candidate", "NAME=SOURCE", "MEAN[:VARIANCE] columns, a table, a raster or a folder of rasters",
           [&a](const std::string& text) { a.candidates.emplace_back(false, text); });
    o.each("--covariate", "NAME=RASTER", "A raster that models can use like a column",
           [&a](const std::string& text) { a.covariates.push_back(text); });
}

void add_engine(Options& o, EngineOptions& engine) {
    o.choice<Method>("--method", "Full, as published, or quick [mcmc]", engine.method);
    o.choice<PriorSet>("--priors", "gibbs implies paper", engine.priors);
    o.choice<Noise>("--noise", "Of a continuous response under the default priors [student]", engine.noise);
    o.add("--neighbors", "M|all", "Neighbours of each site; all is the dense process [10]",
          [&engine](const std::string& given) {
              engine.neighbours = given == "all" ? all_neighbours : number_from<std::size_t>("--neighbors", given);
              if (given != "all" && engine.neighbours == 0) throw UsageError("--neighbors must be at least 1, or all.");
          });
    o.number<std::size_t>("--chains", "Chains to run [2]", engine.chains);
    o.number<std::size_t>("--warmup", "Warm-up iterations a chain", engine.warmup);
    o.number<std::size_t>("--draws", "Draws a chain [until converged]", engine.draws);
    o.number<std::uint64_t>("--seed", "Seed of all random numbers [1]", engine.seed);
}

void add_analysis(Options& o, Arguments& a) {
    Settings& s = a.settings;
    o.text("data", "DATA", "CSV, xlsx, shapefile, zip, GeoPackage or GeoJSON", a.input)->required();
    o.text("--response", "COLUMN", "The observed values", s.response)->required();
    o.text("--id", "COLUMN", "Identifies rows in joins and exports", s.id);
    add_reading(o, a);
    o.each("--model", "NAME=KIND:COLUMN,...",
           "Build a candidate: linear, quadratic, gam, gwr, spatial, boosted or forest",
           [&a](const std::string& text) { a.candidates.emplace_back(true, text); });
    o.number<std::size_t>("--bootstrap", "Bayesian bootstrap fits for each tree model's variance [0]", s.bootstrap);
    o.choice<Family>("--family", "The kind of response [detected; never count]", s.family);
    o.text("--positive", "VALUE", "The value of a binary response that counts as 1", s.positive);
    o.text("--exposure", "COLUMN", "The exposure of a count", s.exposure);
    o.add("--transform", "log", "Model the logarithm, and report in the response's units",
          [&s](const std::string& given) {
              if (given != "log") throw UsageError("The only --transform is log.");
              s.log_response = true;
          });
    o.number<double>("--level", "Level of the intervals [0.95]", s.level);
    add_engine(o, s.engine);
    add_threads(o, a);
    add_json(o, a);
}

void add_fitting_commands(CLI::App& app, Arguments& a) {
    Options fit(app, "fit", "Combine the candidates, and save a project");
    add_analysis(fit, a);
    fit.text("--out", "PROJECT.gpkg", "The project to write", a.out)->required();
    CLI::Option* test =
        fit.add("--test", "COLUMN=VALUE", "Hold out the rows with this value", [&a](const std::string& given) {
            std::tie(a.settings.test_column, a.settings.test_value) = split_assignment(given);
        });
    fit.number<double>("--holdout", "Hold out this share of the rows, at random", a.settings.holdout)->excludes(test);
    add_overwrite(fit, a);

    Options more(app, "continue", "Add draws to a run, or finish one from its recovery file");
    add_project(more, a);
    more.text("--out", "PROJECT.gpkg", "The project to write; it may be the same", a.out)->required();
    more.number<std::size_t>("--draws", "Draws to add to each chain [until converged]", a.settings.engine.draws);
    add_threads(more, a);
    add_json(more, a);
    add_overwrite(more, a);

    Options validate(app, "validate", "Score the synthesis and its rivals over many splits");
    add_analysis(validate, a);
    validate.choice<Scheme>("--scheme", "Hold out whole areas, or rows at random [blocks]", a.plan.scheme);
    validate.number<std::size_t>("--folds", "Folds of each repeat [5]", a.plan.folds);
    validate.number<std::size_t>("--repeats", "Repeats with other folds [1]", a.plan.repeats);

    Options study(app, "study", "Repeat a simulation study of the paper");
    study.choice<StudyKind>("study", "Its section 4.1 or 4.2", a.study.kind)->required();
    study.number<std::size_t>("--scenario", "1 or 2, of the comparison [1]", a.study.scenario);
    study.number<std::size_t>("--covariates", "Covariates of the comparison [5]", a.study.covariates);
    study.number<std::size_t>("--replicates", "Data sets to simulate [50]", a.study.replicates);
    study.number<std::size_t>("--particle-replicates", "How many of them also compare particle factors [10]",
                              a.study.particle_replicates);
    add_engine(study, a.study.engine);
    add_threads(study, a);
    add_json(study, a);
}

void add_project_commands(CLI::App& app, Arguments& a) {
    Options summary(app, "summary", "Print a project's scores, findings and diagnostics");
    add_project(summary, a);
    add_json(summary, a);

    Options out(app, "export", "Write a project's points, weight raster or draws");
    add_project(out, a);
    out.text("--points", "FILE", "Every row, as .csv, .gpkg, .geojson or .shp", a.points);
    CLI::Option* raster = out.text("--raster", "FILE.tif", "The intercept, weights and shares", a.raster);
    CLI::Option* cell =
        out.number<double>("--cell", "Cell size, in the units of the CRS", a.layout.cell)->needs(raster);
    CLI::Option* extent = out.add("--extent", "W,S,E,N", "The raster's edges",
                                  [&a](const std::string& given) {
                                      std::vector<double> edges;
                                      for (const std::string& part : split(given, ','))
                                          edges.push_back(number_from<double>("--extent", part));
                                      if (edges.size() != 4)
                                          throw UsageError("--extent takes four numbers: west,south,east,north.");
                                      a.layout.extent = {edges[0], edges[1], edges[2], edges[3]};
                                  })
                              ->needs(raster);
    out.text("--like", "RASTER", "Take the grid and CRS of this raster", a.layout.like)
        ->needs(raster)
        ->excludes(cell)
        ->excludes(extent);
    out.text("--boundary", "POLYGONS", "Fill these polygons, and nothing outside them", a.layout.boundary)
        ->needs(raster);
    out.text("--draws", "FILE.csv", "The monitored draws of every chain", a.draws);
    add_threshold(out, a);

    Options predict(app, "predict", "Predict at new points, or over rasters of the candidates");
    add_project(predict, a);
    predict.text("points", "NEW_POINTS", "Left out to predict over rasters", a.new_points);
    predict.text("--out", "FILE", "Points, or a .tif", a.out)->required();
    add_reading(predict, a);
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
    const CLI::App& command = *app.get_subcommands().front();
    arguments.command = command.get_name();
    EngineOptions& engine = arguments.settings.engine;
    if (engine.method == Method::gibbs && command.count("--priors") == 0) engine.priors = PriorSet::paper;
    check_options(engine, arguments.settings.family.value_or(families::gaussian()));
    return arguments;
}

}  // namespace bsps::cli
