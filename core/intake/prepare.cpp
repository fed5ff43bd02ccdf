#include "core/intake/prepare.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/candidates/formula.h"
#include "core/intake/attach.h"
#include "core/intake/candidate_checks.h"
#include "core/intake/dates.h"
#include "core/intake/detect.h"
#include "core/intake/forecasts.h"
#include "core/intake/gaps.h"
#include "core/intake/locate.h"
#include "core/intake/response.h"
#include "core/intake/weight_covariates.h"
#include "core/settings/band_roles.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

void check_names(const std::vector<CandidateSpec>& candidates) {
    if (candidates.size() > limits::candidates)
        refuse("There are {}, and the limit is {}.", counted(candidates.size(), "{} candidate", "{} candidates"),
               limits::candidates);
    std::vector<std::string> names;
    for (const CandidateSpec& spec : candidates) {
        if (spec.name.empty()) throw UsageError("Every candidate needs a name.");
        // The second name is that of its weight's sd in the exports.
        for (const std::string& name : {spec.name, spec.name + "_sd"}) {
            if (distinct_name(name, names, name.size() + 10) != name)
                throw UsageError(say("The name \"{}\" clashes with another candidate's. Rename one.", spec.name));
            names.push_back(name);
        }
    }
}

void check_model(const CandidateSpec& spec, const Table& table, const Recipe& recipe) {
    for (const std::string& name : Formula::parse(spec.model).columns()) {
        const auto [source, column] = CovariateSource{table, recipe.covariates}.find(name);
        if (source == &table && column->name == recipe.response)
            refuse("The model \"{}\" has the response \"{}\" among its covariates. Take it out.", spec.name, name);
        if (source == &table && table.drawn_rows > 0 && column != table.find(recipe.time) && column->name != recipe.x &&
            column->name != recipe.y)
            refuse(
                "The model \"{}\" uses the column \"{}\", which the background points lack. Give it as a raster "
                "(--covariate).",
                spec.name, name);
    }
}

/// The second of two bands without descriptions is the variance by rule. Any other that is taken for it is a guess.
void tell_of_assumed_variance(const CandidateSpec& spec, const Table& source, Notices& warnings) {
    const std::string& description = source.layers.at(&source.column(spec.spread.front()) - source.columns.data());
    if (says_variance(description) || (is_undescribed(description) && source.columns.size() == 2)) return;
    notify(warnings, Warning::assumed_band,
           "Band 2 of {} is taken for the variance of \"{}\". If it is something else, name the bands "
           "(:band1:sd=band2, or :band1 alone).",
           source.file_name(), spec.name);
}

}  // namespace

void attach_sources(const Table& table, Recipe& recipe, const Dataset& data, const Job& job) {
    for (Attachment& covariate : recipe.covariates) attach_covariate(covariate, table, recipe, data, job);
    for (CandidateSpec& spec : recipe.candidates) {
        job.check();
        if (spec.attachment) attach(*spec.attachment, table, recipe, data, job);
    }
}

void read_candidates(const Table& table, Recipe& recipe, Dataset& data) {
    for (const Attachment& covariate : recipe.covariates) add_once(data.warnings, covariate.values->notices);
    const bool is_dated = recipe.dates && !data.dates.empty();
    for (CandidateSpec& spec : recipe.candidates) {
        data.names.push_back(spec.name);
        if (!spec.model.empty()) {
            data.candidates.push_back({std::vector(data.rows(), missing), std::vector(data.rows(), missing), {}});
            continue;
        }
        const Table& source = spec.attachment ? *spec.attachment->values : table;
        add_once(data.warnings, source.notices);
        const bool open = spec.mean.empty() && spec.spread.empty();
        choose_columns(spec, source);
        if (open && source.sampled && spec.uncertainty == Uncertainty::variance)
            tell_of_assumed_variance(spec, source, data.warnings);
        data.candidates.push_back(read_forecasts(spec, source, data, is_dated));
    }
    if (is_dated) fill_gaps(recipe, data);
    read_date_covariates(table, recipe, data);
    read_weight_covariates(table, recipe, data);
}

void add_candidates(const Table& table, Recipe& recipe, Dataset& data, const Job& job) {
    check_names(recipe.candidates);
    attach_sources(table, recipe, data, job);
    for (const CandidateSpec& spec : recipe.candidates) {
        if (!spec.model.empty()) check_model(spec, table, recipe);
        if (!spec.attachment && table.find(spec.mean) != nullptr && table.find(spec.mean)->name == recipe.response)
            refuse("The candidate \"{}\" is the response itself.", spec.name);
    }
    settle_date_terms(table, recipe);
    settle_weight_columns(table, recipe, data);
    read_candidates(table, recipe, data);
    check_training_rows(table, recipe, data);
    check_candidates(recipe.candidates, data);
}

void summarise_warnings(Dataset& data) {
    std::vector<std::string> parts;
    const std::vector<std::size_t> skipped = data.rows_with(Role::skipped);
    for (std::size_t reason = 0; reason < data.reasons.size(); ++reason) {
        const auto has_it = [&](std::size_t row) { return data.reason_of_row[row] == reason; };
        parts.push_back(say("{} ({}, first row {})", translated(data.reasons[reason]),
                            counted(std::ranges::count_if(skipped, has_it), "{} row", "{} rows"),
                            *std::ranges::find_if(skipped, has_it) + 1));
    }
    if (!skipped.empty())
        notify(data.warnings, Warning::skipped_rows, "Some rows cannot be used: {}.", join(parts, "; "));
    const Notices all = std::exchange(data.warnings, {});
    add_once(data.warnings, all);
}

Prepared prepare(const Table& table, const Settings& settings, const Job& job, const HoldOut& instead) {
    job.report("Checking the data", 0);
    if (!(settings.level > 0 && settings.level < 1))
        throw UsageError("The level of the intervals must lie between 0 and 1.");
    Recipe recipe = Recipe::of(settings);
    if (!recipe.id.empty()) recipe.id = table.column(recipe.id).name;
    Dataset data = locate_rows(table, recipe);
    add_response(table, settings, recipe, data, instead);
    check_options(settings.engine, data.family);
    if (settings.engine.priors == PriorSet::paper && !recipe.error_sd.empty())
        throw UsageError("The published model has no measurement errors. Use the default priors.");
    if (settings.engine.priors == PriorSet::paper && !weight_terms_in(recipe.weights_by).empty())
        throw UsageError("The weights of the published model follow no covariates. Use the default priors.");
    if (settings.engine.noise == Noise::student && data.family->dispersion_role != DispersionRole::noise)
        notify(data.warnings, Warning::unused_option,
               "Student noise (--noise student) is for the gaussian family, and changes nothing for the {} family.",
               name_of(data.family));
    if (const std::string time = recipe.time.empty() ? guess_time(table, settings) : ""; !time.empty())
        notify(data.warnings, Warning::has_dates,
               "The places are read on several dates, which the model does not know of. To give each date a map of its "
               "own, name them (--time {}).",
               time);
    if (recipe.candidates.empty()) recipe.candidates = detect_candidates(table, data.warnings);
    if (recipe.candidates.empty()) {
        refuse(
            "{} has no candidates. Name columns NAME_mean and NAME_var, attach predictions (--candidate) or build "
            "models (--auto, or --model).",
            table.file_name());
    }
    add_candidates(table, recipe, data, job);
    check_site_count(select(data.places, data.rows_with(Role::train)), settings.engine.neighbours);
    for (std::size_t j = 0; j < data.names.size() && settings.engine.method != Method::gibbs; ++j) {
        if (data.candidates[j].particles.empty()) continue;
        notify(data.warnings, Warning::particles_summarised,
               "The candidate \"{}\" comes as draws. This method uses their mean and variance; only gibbs uses the "
               "draws themselves.",
               data.names[j]);
    }
    summarise_warnings(data);
    return {std::move(recipe), std::move(data)};
}

std::vector<std::shared_ptr<const BuiltModel>> build_models(const Table& table, const Settings& settings,
                                                            Prepared& prepared, const Job& job, Swaps* swaps) {
    auto& [recipe, data] = prepared;
    std::vector<std::shared_ptr<const BuiltModel>> models;
    Notices warnings;
    for (std::size_t j = 0; j < recipe.candidates.size(); ++j) {
        const CandidateSpec& spec = recipe.candidates[j];
        if (spec.model.empty()) continue;
        models.push_back(std::make_shared<BuiltModel>(BuiltModel::build(
            spec, {table, recipe.covariates}, data, settings, data.candidates[j], warnings, job, swaps)));
    }
    add_once(data.warnings, warnings);
    return models;
}

}  // namespace bsps
