#include "core/intake/new_rows.h"

#include <tuple>

#include "core/base/text.h"
#include "core/intake/attach.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/intake/prepare.h"
#include "core/intake/response.h"

namespace bsps {

namespace {

Dataset locate_new_rows(const Run& run, const Table& table, const Recipe& given, Recipe& recipe) {
    const bool same_columns =
        table.x_column.empty() && table.find(recipe.x) != nullptr && table.find(recipe.y) != nullptr;
    if (!given.x.empty() || !same_columns)
        std::tie(recipe.x, recipe.y) = given.x.empty() ? detect_coordinates(table) : std::pair(given.x, given.y);
    const bool says_own_crs = !table.crs.empty() || (axis_of(recipe.x) == Axis::longitude && !same_columns);
    if (!given.crs.empty() || says_own_crs) recipe.crs = given.crs;
    Dataset data = locate_rows(table, recipe);
    if (data.crs.on_earth && !run.data->crs.on_earth)
        notify(data.warnings, "assumed_crs",
               "The run has no CRS, so the new points are taken to be in its coordinates.");
    data.places = places_in(run.data->crs, data.crs, data.x, data.y);
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (std::isnan(data.places[row][0])) data.skip(row, "coordinates that cannot be converted to the run's CRS");
    }
    return data;
}

/// The source that is given, else the table's own columns if it has them, else the file that was attached to the run.
CandidateSpec source_for(const CandidateSpec& trained, const Table& table, const std::vector<CandidateSpec>& given) {
    CandidateSpec spec = trained;
    if (const auto own = std::ranges::find(given, trained.name, &CandidateSpec::name); own != given.end()) {
        spec = *own;
        if (spec.scale == Scale::automatic) spec.scale = trained.scale;
        return spec;
    }
    const bool in_table = std::ranges::any_of(
        find_candidates(table), [&](const CandidateSpec& other) { return lower(other.name) == lower(trained.name); });
    if (spec.attachment && !in_table) {
        spec.attachment->values.reset();
        return spec;
    }
    if (!in_table) table.column(trained.mean.empty() ? trained.spread.front() : trained.mean);
    spec.attachment.reset();
    return carried_over(spec, table);
}

}  // namespace

CandidateSpec carried_over(const CandidateSpec& trained, const Table& source) {
    CandidateSpec spec = trained;
    const auto present = [&](const std::string& name) { return name.empty() || source.find(name) != nullptr; };
    if (!present(spec.mean) || !std::ranges::all_of(spec.spread, present)) {
        spec = {.name = trained.name, .mean = present(spec.mean) ? spec.mean : "", .scale = trained.scale};

        choose_columns(spec, source);
    }
    // The weights were learnt without a variance, so the noise holds it already.
    if (trained.uncertainty == Uncertainty::none) {
        spec.uncertainty = Uncertainty::none;
        spec.spread.clear();
    }
    return spec;
}

void add_run_candidates(const Run& run, const Table& table, Recipe recipe, Dataset& data, const Job& job) {
    read_candidates(table, recipe, data);
    for (std::size_t j = 0; j < data.names.size(); ++j) {
        if (recipe.candidates[j].uncertainty != Uncertainty::none ||
            run.recipe.candidates[j].uncertainty == Uncertainty::none)
            continue;
        std::ranges::fill(data.candidates[j].variance, quantile(run.data->candidates[j].variance, 0.5));
        notify(data.warnings, "assumed_variance",
               "The candidate \"{}\" had a variance in training and has none here, so its median in training is used.",
               data.names[j]);
    }
    for (const auto& model : run.models) {
        data.candidates[std::ranges::find(data.names, model->name) - data.names.begin()] =
            model->predict({table, recipe.covariates}, data, data.warnings, job);
    }
}

Dataset read_new_rows(const Run& run, const Table& table, const Recipe& given, const Job& job) {
    for (const CandidateSpec& spec : given.candidates) {
        if (std::ranges::count(run.data->names, spec.name) == 0)
            refuse("The run has no candidate \"{}\". Its candidates are {}.", spec.name, listing(run.data->names));
    }
    Recipe recipe = run.recipe;
    Dataset data = locate_new_rows(run, table, given, recipe);
    read_response(table, recipe, data);
    for (CandidateSpec& spec : recipe.candidates) {
        if (spec.model.empty()) spec = source_for(spec, table, given.candidates);
    }
    recipe.covariates.assign(given.covariates.rbegin(), given.covariates.rend());  // the last of a name counts
    for (const Attachment& raster : run.recipe.covariates) {
        if (table.find(raster.name) == nullptr &&
            std::ranges::count(given.covariates, raster.name, &Attachment::name) == 0)
            recipe.covariates.push_back({.name = raster.name, .path = raster.path});
    }
    attach_sources(table, recipe, data, job);
    add_run_candidates(run, table, std::move(recipe), data, job);
    return data;
}

}  // namespace bsps
