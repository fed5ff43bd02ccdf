#include "core/settings/options.h"

#include <tuple>

#include "core/base/limits.h"
#include "core/candidates/learner.h"
#include "core/settings/candidate_text.h"
#include "core/settings/raster_candidates.h"
#include "core/settings/stored.h"
#include "core/spatial/site_graph.h"

namespace bsps {

namespace {

using Binding = Option::Binding;
using Part = Option::Part;

template <class Owner>
constexpr Part part_of = std::is_same_v<Owner, Settings>
                             ? Part::settings
                             : (std::is_same_v<Owner, ReadOptions> ? Part::reading : Part::engine);

template <class Owner, class Whole>
auto& within(Whole& request) {
    return std::get<static_cast<std::size_t>(part_of<Owner>)>(
        std::tie(request.reading, request.settings, request.settings.engine));
}

template <class T>
std::string text_of(const T& value) {
    if constexpr (Named<T>)
        return name_of(value);
    else if constexpr (requires { value.has_value(); })
        return value ? text_of(*value) : "";
    else
        return fmt::format("{}", value);
}

/// An option that is one field. `key` is its name in the project file.
template <class Owner, class T>
Binding field(T Owner::*member, const char* key, const std::string& syntax = syntax_of<T>(),
              T (*from)(const Given&) = value_of<T>, std::string (*to)(const std::type_identity_t<T>&) = text_of<T>) {
    return {part_of<Owner>, syntax,
            [=](Request& request, const Given& given, const Table*) { within<Owner>(request).*member = from(given); },
            [=](const Request& request) {
                return std::vector<Given>{{"", to(within<Owner>(request).*member)}};
            },
            [=](Archive& archive, Request& request) { archive(key, within<Owner>(request).*member); }};
}

/// An option that may be repeated, and adds to a list. Without a key, another option stores and spells that list.
template <class Owner, class T, class From, class To>
Binding list(std::vector<T> Owner::*member, const char* key, const std::string& syntax, From from, To to) {
    return {part_of<Owner>,
            syntax,
            [=](Request& request, const Given& given, const Table* table) {
                std::ranges::copy(from(given.text, table), std::back_inserter(within<Owner>(request).*member));
            },
            [=](const Request& request) {
                std::vector<Given> all;
                if (key != nullptr) std::ranges::transform(within<Owner>(request).*member, std::back_inserter(all), to);
                return all;
            },
            [=](Archive& archive, Request& request) {
                if (key != nullptr) archive(key, within<Owner>(request).*member);
            },
            true};
}

Binding words(std::vector<std::string> ReadOptions::*member, const char* key, const std::string& syntax) {
    return list(
        member, key, syntax, [](const std::string& word, const Table*) { return std::array{word}; },
        [](const std::string& word) {
            return Given{"", word};
        });
}

Binding aliases() {
    const auto checked_alias = [](const std::string& text, const Table*) {
        split_assignment(text);
        return std::array{text};
    };
    Binding binding = list(&Settings::aliases, "aliases", "COLUMN=TEXT", checked_alias, [](const std::string& text) {
        return Given{"", text};
    });
    // Names are looked up where no error could be shown, so a faulty one is refused as its file is read.
    binding.store = [store = binding.store](Archive& archive, Request& request) {
        store(archive, request);
        std::ranges::for_each(request.settings.aliases, split_assignment);
    };
    return binding;
}

/// The value of a switch, which on the command line has none.
bool is_on(const Given& given) {
    if (!given.text.empty() && given.text != "yes" && given.text != "no")
        throw UsageError(say("--{} is yes or no.", given.flag));
    return given.text != "no";
}

std::string yes_or_no(const bool& on) {
    return on ? "yes" : "no";
}

Binding separator() {
    return field(
        &ReadOptions::separator, "separator", "CHARACTER",
        +[](const Given& given) { return given.text == "tab" || given.text == "\\t" ? "\t" : given.text; },
        +[](const std::string& mark) { return mark == "\t" ? "tab" : mark; });
}

Binding transform() {
    return field(
        &Settings::log_response, "log_response", "log",
        +[](const Given& given) {
            return given.text == "log" ? true : throw UsageError("The only --transform is log.");
        },
        +[](const bool& logged) { return std::string(logged ? "log" : ""); });
}

Binding neighbours() {
    return field(
        &EngineOptions::neighbours, "neighbours", "M|all",
        +[](const Given& given) {
            if (given.text == "all") return all_neighbours;
            const auto count = value_of<std::size_t>(given);
            return count > 0 ? count : throw UsageError("--neighbors must be at least 1, or all.");
        },
        +[](const std::size_t& count) { return count == all_neighbours ? "all" : text_of(count); });
}

Binding test_rows() {
    return {Part::settings, "COLUMN=VALUE",
            [](Request& request, const Given& given, const Table*) {
                std::tie(request.settings.test_column, request.settings.test_value) = split_assignment(given.text);
            },
            [](const Request& request) {
                const Settings& s = request.settings;
                return std::vector<Given>{{"", s.test_column.empty() ? "" : assignment(s.test_column, s.test_value)}};
            },
            [](Archive& archive, Request& request) {
                archive("test_column", request.settings.test_column)("test_value", request.settings.test_value);
            }};
}

Given spell_candidate(const CandidateSpec& spec) {
    return {spec.model.empty() ? "candidate" : "model", candidate_text(spec)};
}

using Forced = std::pair<const char*, const char*>;

Forced forced_priors(const Settings& settings) {
    return settings.engine.method == Method::gibbs
               ? Forced("paper", "The published sampler takes only the paper's priors.")
               : Forced();
}

Forced forced_noise(const Settings& settings) {
    return settings.engine.priors == PriorSet::paper ? Forced("normal", "The paper's noise is always normal.")
                                                     : Forced();
}

template <class Owner>
void store(Archive& archive, Owner& value) {
    Request request;
    within<Owner>(request) = value;
    for (const Option& option : options()) {
        if (option.binding.part == part_of<Owner>) option.binding.store(archive, request);
    }
    if (archive.loading()) value = within<Owner>(request);
}

}  // namespace

const std::vector<Option>& options() {
    constexpr unsigned analysis = Option::fit | Option::validate;
    constexpr unsigned reading = analysis | Option::predict;
    constexpr unsigned engine = analysis | Option::study;
    // clang-format off
    static const std::vector<Option> all{
        {"layer", reading, "The layer or sheet of a file that has several",
         field(&ReadOptions::layer, "layer", "NAME")},
        {"encoding", reading, "Such as UTF-8, WINDOWS-1252 or CP932 [detected]",
         field(&ReadOptions::encoding, "encoding", "NAME")},
        {"separator", reading, "Or tab [detected]", separator()},
        {"decimal", reading, "The decimal mark [auto]", field(&ReadOptions::decimal, "decimal")},
        {"header-line", reading, "The line with the column names, or 0 for none [detected]",
         field(&ReadOptions::header_line, "header_line")},
        {"header-rows", reading, "How many lines the header takes, with group names and units [detected]",
         field(&ReadOptions::header_rows, "header_rows")},
        {"quotes", reading, "Whether quotes enclose cells [auto]", field(&ReadOptions::quoting, "quoting")},
        {"dates", reading, "The order in dates such as 03/04/2021, or none to read no dates [auto]",
         field(&ReadOptions::dates, "dates")},
        {"missing", reading, "Another word or number that means missing",
         words(&ReadOptions::missing_words, "missing_words", "WORD")},
        {"true-value", reading, "A number such as -99 that is no placeholder",
         words(&ReadOptions::true_values, "true_values", "NUMBER")},
        {"undetected", reading, "Another word that means below the detection limit",
         words(&ReadOptions::undetected_words, "undetected_words", "WORD")},
        {"stations", analysis, "The places of the stations, if the data have a column for each",
         field(&ReadOptions::stations, "stations", "FILE")},
        {"values-name", analysis, "The name of the one column that those become [the response's]",
         field(&ReadOptions::values_name, "values_name", "NAME")},
        {"response", analysis, "The observed values", field(&Settings::response, "response")},
        {"label", analysis, "The response's name in legends and sentences", field(&Settings::label, "label", "TEXT")},
        {"units", analysis, "Its units, such as mg/kg or $", field(&Settings::units, "units", "TEXT")},
        {"alias", analysis, "A column's, category's or model's name in prose; repeat for more", aliases()},
        {"family", analysis, "The kind of response [gaussian or binary, as detected]", field(&Settings::family, "family")},
        {"positive", analysis, "The value of a binary response that counts as 1",
         field(&Settings::positive, "positive", "VALUE")},
        {"exposure", analysis, "The exposure of a count", field(&Settings::exposure, "exposure")},
        {"trials", analysis, "The number of trials of a binomial response", field(&Settings::trials, "trials")},
        {"time", analysis, "The rows' dates, or the columns of their year, month, day and hour",
         field(&Settings::time, "time", "COLUMN[,...]")},
        {"date-covariates", analysis, "What the field of each date may follow, or none [the rasters, and the models' numbers]",
         field(&Settings::date_covariates, "date_covariates", "COLUMN,...")},
        {"background", analysis, "Background points to draw for presence-only records [10000 if there are none]",
         field(&Settings::background, "background")},
        {"boundary", analysis, "The study area, as a file or in well-known text [the ground near the data]",
         field(&Settings::boundary, "boundary", "POLYGONS")},
        {"boundary-layer", analysis, "The layer of those polygons [all]",
         field(&Settings::boundary_layer, "boundary_layer", "NAME")},
        {"bounds", analysis, "Values that the response cannot leave, such as 0,100",
         field(&Settings::bounds, "bounds", "LOW,HIGH")},
        {"error-sd", analysis, "The sd of each observation's own measurement error",
         field(&Settings::error_sd, "error_sd")},
        {"transform", analysis, "Model the logarithm, and report in the response's units", transform()},
        {"x", reading, "Longitude or easting [by name]", field(&Settings::x, "x")},
        {"y", reading, "Latitude or northing [by name]", field(&Settings::y, "y")},
        {"crs", reading, "Such as EPSG:4326, or none for a plain plane [the file's]",
         field(&Settings::crs, "crs", "CRS")},
        {"id", analysis, "Identifies rows in joins and exports", field(&Settings::id, "id")},
        {"covariate", reading, "A raster that models can use like a column",
         list(&Settings::covariates, "covariates", "NAME=RASTER",
              [](const std::string& text, const Table*) { return std::array{parse_covariate(text)}; },
              [](const Attachment& raster) { return Given{"", covariate_text(raster)}; })},
        {"candidate", reading, "MEAN[:VARIANCE] columns, a table, a raster or a folder of rasters",
         list(&Settings::candidates, "candidates", "NAME=SOURCE", [](const std::string& text, const Table* table) {
             return table != nullptr ? parse_candidates(text, table) : std::vector<CandidateSpec>();
         }, spell_candidate)},
        {"model", analysis, say("Build a candidate: {}", join(names_of<LearnerKind>(), ", ")),
         list(&Settings::candidates, nullptr, "NAME=KIND:COLUMN,...",
              [](const std::string& text, const Table*) { return std::array{parse_model(text)}; }, spell_candidate)},
        {"weights-by", analysis, "Covariates that the weights may follow, or season; factor(COLUMN) for class codes [none]",
         field(&Settings::weights_by, "weights_by", "COLUMN,...")},
        {"palette", Option::fit, "The candidates in the order of their colours", field(&Settings::palette, "palette", "NAME,...")},
        {"auto", analysis, "Choose and build candidates, and settle what is left open",
         field(&Settings::automatic, "automatic", "", is_on, yes_or_no)},
        {"using", analysis, "The covariates that --auto may use, or none; factor(COLUMN) for class codes [all]",
         field(&Settings::usable, "usable", "COLUMN,...")},
        {"with", analysis, "Columns that --auto uses beside those that it picks",
         field(&Settings::also_used, "also_used", "COLUMN,...")},
        {"without", analysis, "Columns that --auto leaves out", field(&Settings::unused, "unused", "COLUMN,...")},
        {"cross-fit", analysis, "What built-in models leave out together [blocks]", field(&Settings::folding, "folding"),
         {.label = "Cross-fit by", .choices = {{"blocks", "Blocks of the map"}, {"places", "Places"}, {"rows", "Rows"},
                                               {"matched", "Folds that match the map"}}}},
        {"outliers", analysis, "A lone response, covariate or place far outside all the others [leave-out]",
         field(&Settings::outliers, "outliers"),
         {.label = "Stray values", .choices = {{"leave-out", "Leave out"}, {"keep", "Keep"}}}},
        {"test", Option::fit, "Hold out the rows with this value", test_rows()},
        {"holdout", Option::fit, "Or hold out this share of the rows", field(&Settings::holdout, "holdout")},
        {"holdout-scheme", Option::fit, "Any rows, or rows as far from the rest as the map is [random]",
         field(&Settings::holdout_scheme, "holdout_scheme")},
        {"holdout-dates", Option::fit, "Or hold out so many last dates", field(&Settings::holdout_dates, "holdout_dates")},
        {"refit", Option::fit, "After scoring on the held-out rows, fit again with them for the maps",
         field(&Settings::refit, "refit", "", is_on, yes_or_no)},
        {"method", engine, "Full, as published, or quick [mcmc]", field(&EngineOptions::method, "method")},
        {"priors", engine, "stacking is for calibrated candidates; gibbs implies paper", field(&EngineOptions::priors, "priors"),
         {.label = "Priors", .choices = {{"default", "Default"}, {"stacking", "For calibrated models"}, {"paper", "The paper's"}}, .forced = forced_priors}},
        {"noise", engine, "Of a continuous response under the default priors [auto]",
         field(&EngineOptions::noise, "noise"),
         {.label = "Noise",
          .choices = {{"auto", "Automatic"}, {"normal", "Normal"}, {"student", "Heavy-tailed and local"}},
          .forced = forced_noise}},
        {"neighbors", engine, "Neighbours of each site; all is the dense process [10]", neighbours(),
         {.label = "Neighbours", .most = limits::neighbours, .zero = {"all", "All"}}},
        {"kernel", engine, "Of the intercept and of spatial models [exponential; kriging chooses]",
         field(&EngineOptions::kernel, "kernel"),
         {.label = "Kernel",
          .choices = {{"", "The usual"}, {"exponential", "Exponential"}, {"matern32", "Matérn 3/2"}, {"matern52", "Matérn 5/2"}}}},
        {"restraint", engine, "Draws the weights towards a plain average, from 1 to 100 [1]",
         field(&EngineOptions::restraint, "restraint"), {.label = "Restraint", .least = 1, .most = 100}},
        {"chains", engine, "Chains to run [2]", field(&EngineOptions::chains, "chains"),
         {.label = "Chains", .least = 2, .most = limits::chains}},
        {"warmup", engine, "Warm-up iterations a chain", field(&EngineOptions::warmup, "warmup"),
         {.label = "Warm-up", .most = 1'000'000, .zero = {"", "Automatic"}}},
        {"draws", engine, "Draws a chain [until converged]", field(&EngineOptions::draws, "draws"),
         {.label = "Draws a chain", .most = 10'000'000, .zero = {"", "Automatic"}}},
        {"seed", engine, "Seed of all random numbers [1]", field(&EngineOptions::seed, "seed"),
         {.label = "Seed", .most = 999'999'999}},
        {"level", analysis, "Level of the intervals [0.95]", field(&Settings::level, "level"),
         {.label = "Intervals", .least = 50, .most = 99, .percent = true}},
        {"bootstrap", analysis, "Bayesian bootstrap fits for each tree model's variance [0]",
         field(&Settings::bootstrap, "bootstrap"), {.label = "Tree bootstraps", .most = 200}},
    };
    // clang-format on
    return all;
}

const Option& option_named(const std::string& flag) {
    const auto option = std::ranges::find(options(), flag, &Option::flag);
    if (option == options().end()) throw UsageError(say("There is no option --{}.", flag));
    return *option;
}

bool is_default(const std::string& flag, const Request& request) {
    const Binding& binding = option_named(flag).binding;
    return !binding.repeats && binding.write(request) == binding.write({});
}

std::vector<Chosen> choices_in_force(const Settings& settings) {
    const Request request{.settings = settings};
    std::vector<Chosen> result = settings.chosen;
    std::erase_if(result, [&](const Chosen& each) {
        const Binding& binding = option_named(each.flag == "model" ? "candidate" : each.flag).binding;
        return std::ranges::count(binding.write(request), each.text, &Given::text) == 0;
    });
    return result;
}

Request parse_options(std::span<const Given> given, const Table* table, Request base) {
    for (const Given& each : given) {
        option_named(each.flag).binding.read(base, each, table);
    }
    const auto has = [&](const char* flag) { return std::ranges::count(given, flag, &Given::flag) > 0; };
    if (has("test") && has("holdout")) throw UsageError("Give --test or --holdout, not both.");
    if (has("holdout-dates") && (has("test") || has("holdout")))
        throw UsageError("Give --holdout-dates without --test and --holdout.");
    if (has("response") && base.settings.time.empty() && !base.settings.automatic)
        base.settings.candidates = without_cubes(base.settings.candidates);
    if (has("using") && !base.settings.automatic)
        throw UsageError("--using limits the covariates of --auto. Give that too.");
    for (const Given& each : given) {
        if (has("auto") && is_default(each.flag, base)) base.settings.insisted.push_back(each.flag);
    }
    EngineOptions& engine = base.settings.engine;
    if (engine.method == Method::gibbs && !has("priors")) engine.priors = PriorSet::paper;
    check_options(engine, base.settings.family.value_or(Family()));
    return base;
}

std::vector<Given> spell_options(const Request& request) {
    std::vector<Given> all;
    for (const Option& option : options()) {
        const std::vector<Given> values = option.binding.write(request);
        if (values == option.binding.write({})) continue;
        for (const auto& [flag, text] : values) all.push_back({flag.empty() ? option.flag : flag, text});
    }
    return all;
}

void describe(Archive& archive, ReadOptions& reading) {
    store(archive, reading);
}

void describe(Archive& archive, EngineOptions& engine) {
    store(archive, engine);
}

void describe(Archive& archive, Chosen& chosen) {
    archive("flag", chosen.flag)("text", chosen.text)("reason", chosen.reason);
    archive("statistic", chosen.statistic)("threshold", chosen.threshold);
}

void describe(Archive& archive, Settings& settings) {
    store(archive, settings);
    archive("engine", settings.engine)("insisted", settings.insisted)("chosen", settings.chosen);
    archive("outline", settings.outline).follow(settings.boundary);
}

}  // namespace bsps
