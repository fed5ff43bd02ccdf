#include "core/project/stored.h"

#include <algorithm>

#include "core/base/limits.h"
#include "core/inference/stored.h"
#include "core/project/legacy/earlier_forecasts.h"
#include "core/project/legacy/earlier_noise.h"
#include "core/settings/options.h"
#include "core/settings/stored.h"

namespace bsps {
namespace {

/// Whether these rows, the recipe and the model agree on what the weights follow.
bool has_its_weight_covariates(const Run& run, const Dataset& data) {
    const std::vector<WeightColumn>& columns = run.recipe.weight_columns;
    const auto is_read_by = [](const WeightCovariate& covariate, const WeightColumn& column) {
        const auto is_stray = [&](double value) {
            if (column.kind == CovariateKind::category) return value < 0 || value >= column.categories.levels.size();
            return std::isinf(value);
        };
        return covariate.kind == column.kind && column.categories.levels.size() <= limits::weight_categories &&
               std::ranges::none_of(covariate.values, is_stray);
    };
    return std::ranges::equal(data.weight_covariates, columns, is_read_by) &&
           std::ranges::equal(run.posterior->model.terms.covariates, columns, {}, &CovariateTerms::kind,
                              &WeightColumn::kind);
}

}  // namespace

// The archive finds these by their argument types, so they are declared in the types' own namespace.
// NOLINTBEGIN(misc-use-internal-linkage)
void describe(Archive& a, ResponseBounds& bounds) {
    a("low", bounds.low)("high", bounds.high);
    if (!(bounds.low < bounds.high)) refuse("a run is incomplete");
}

void describe(Archive& a, WeightCovariate& covariate) {
    a("name", covariate.name)("kind", covariate.kind)("values", covariate.values);
}

void describe(Archive& a, Dataset& data) {
    std::string crs = data.crs.wkt;
    a("crs", crs)("x", data.x)("y", data.y)("places", data.places)("family", data.family)("log_response",
                                                                                          data.log_response);
    a("observed", data.observed)("log_exposure", data.log_exposure)("names", data.names)("candidates", data.candidates);
    a("roles", data.roles)("reason_of_row", data.reason_of_row)("reasons", data.reasons)("warnings", data.warnings);
    a("censored", data.censored)("trials", data.trials)("decisions", data.decisions);
    a("has_in_sample_candidate", data.has_in_sample_candidate)("outlying_rows", data.outlying_rows);
    a("bounds", data.bounds)("error_sd", data.error_sd)("unlike_training", data.unlike_training);
    a("dates", data.dates)("date_covariates", data.date_covariates)("filled_sd", data.filled_sd);
    a("weight_covariates", data.weight_covariates);
    if (!a.loading()) return;
    data.crs = Crs::parse(crs);
    std::vector optional_sizes{data.censored.size(), data.trials.size(), data.error_sd.size(),
                               data.unlike_training.size(), data.dates.size()};
    for (const std::vector<float>& sds : data.filled_sd) optional_sizes.push_back(sds.size());
    for (const std::size_t size : optional_sizes) {
        if (size != 0 && size != data.rows()) refuse("a run's columns differ in length");
    }
    if (std::ranges::any_of(data.outlying_rows, [&](std::size_t row) { return row >= data.rows(); }))
        refuse("a run is incomplete");
    std::vector<std::size_t> sizes{data.y.size(),        data.places.size(),
                                   data.observed.size(), data.log_exposure.size(),
                                   data.roles.size(),    data.reason_of_row.size()};
    for (const std::vector<double>& values : data.date_covariates) sizes.push_back(values.size());
    for (const WeightCovariate& covariate : data.weight_covariates) sizes.push_back(covariate.values.size());
    for (const Forecasts& candidate : data.candidates)
        sizes.insert(sizes.end(), {candidate.mean.size(), candidate.variance.size()});
    if (std::ranges::count(sizes, data.rows()) != std::ssize(sizes) || data.names.size() != data.candidates.size())
        refuse("a run's columns differ in length");
}

void describe(Archive& a, Categories& categories) {
    a("levels", categories.levels)("codes", categories.codes);
}

void describe(Archive& a, WeightColumn& column) {
    a("name", column.name)("kind", column.kind)("categories", column.categories);
}

void describe(Archive& a, BuiltModel& model) {
    a("name", model.name)("formula", model.formula)("terms", model.terms)("groups", model.groups)("plane", model.plane)(
        "fit", model.fit);
    legacy::describe_kriged_rates(a, model.fit);
}

void describe(Archive& a, Applicability& area) {
    a("reader", area.reader)("scales", area.scales)("training", area.training);
    a("greatest_distance", area.greatest_distance);
    if (area.scales.empty() || area.training.size() % area.scales.size() != 0 ||
        area.scales.size() != Formula::parse(area.reader.formula).terms.size() || area.reader.plane.size() != 3)
        refuse("a run is incomplete");
}

void describe(Archive& a, Swaps::Covariate& covariate) {
    a("name", covariate.name)("steps", covariate.steps)("labels", covariate.labels);
}

void describe(Archive& a, Swaps& swaps) {
    a("covariates", swaps.covariates)("entries", swaps.entries)("means", swaps.means);
}

void describe(Archive& a, DateAxis& axis) {
    a("unit", axis.unit)("first", axis.first)("last", axis.last)("step", axis.step);
    if (!(axis.step > 0 && axis.first <= axis.last)) refuse("a run is incomplete");
}

void describe(Archive& a, DateField& field) {
    a("covariance", field.covariance.values)("trend", field.trend)("dispersion", field.dispersion);
    a("covariates", field.covariates)("values", field.values)("variances", field.variances);
    a("outlying_variance", field.outlying_variance);
    a("scales", field.scales)("scale_spread", field.scale_spread)("scale_memory", field.scale_memory);
}

void describe(Archive& a, DateModel& model) {
    a("rows", model.rows)("blend_shift", model.blend_shift)("covariates", model.covariates);
    a("between", model.between)("carried", model.carried)("fitted_variance", model.fitted_variance);
}

void describe(Archive& a, When& when) {
    a("dates", when.dates)("summing", when.summing);
}

void describe(Archive& a, Run& run) {
    Settings pinned = run.recipe.pinned(run.settings);
    a("asked", run.settings)("settings", pinned)("table", run.table)("data", run.data)("models", run.models);
    if (a.loading()) run.recipe = Recipe::of(pinned);
    a("posterior", run.posterior)("stopped", run.stopped)("earlier_draws", run.earlier_draws);
    a("first_fit", run.first_fit)("constant_predictions", run.constant_weights.predictions)("constant_tail",
                                                                                            run.constant_weights.tail);
    a("constant_cutoff", run.constant_weights.cutoff)("swaps", run.swaps)("decisions", run.model_decisions);
    if (run.first_fit && (run.first_fit->first_fit || !run.first_fit->data)) refuse("a run is refitted more than once");
    if (!run.table || !run.data || !run.posterior || run.posterior->surfaces() != run.data->names.size() + 1 ||
        run.table->rows() != run.data->rows()) {
        refuse("a run is incomplete");
    }
    a("earlier_forecasts", run.earlier_forecasts)("applicability", run.applicability)("map_cells", run.map_cells);
    if (run.map_cells && run.map_cells->names.size() != run.data->names.size()) refuse("a run is incomplete");
    a("dates", run.recipe.dates)("gap_fillers", run.recipe.gap_fillers)("date_model", run.date_model);
    if (run.recipe.dates.has_value() == run.data->dates.empty() ||
        run.recipe.gap_fillers.size() != (run.recipe.dates ? run.data->names.size() : 0) ||
        (run.date_model && !run.date_model->fits(*run.data)))
        refuse("a run is incomplete");
    a("weight_columns", run.recipe.weight_columns)("name", run.name);
    if (!has_its_weight_covariates(run, *run.data) ||
        (run.map_cells && !has_its_weight_covariates(run, *run.map_cells)))
        refuse("a run is incomplete");
    ChanceWeights& chance = run.chance;
    a("chance_shares", chance.shares)("chance_variation", chance.of_variation)("chance_parts", chance.parts);
    if (!chance.parts.empty() &&
        (chance.parts.size() != run.data->rows() || chance.shares.size() != run.data->names.size()))
        refuse("a run is incomplete");
    legacy::describe_noise(a, *run.posterior, run.earlier_noise);
}

void describe(Archive& a, ScoreLine& line) {
    a("name", line.name)("kind", line.kind)("scores", line.scores.values);
    if (a.loading()) line.scores.values.resize(Scores().values.size(), missing);
}

void describe(Archive& a, Validation::Fold& fold) {
    a("table", fold.table)("converged", fold.converged);
}

void describe(Archive& a, Validation& v) {
    a("asked", v.asked)("scheme", v.plan.scheme)("fold_count", v.plan.folds)("repeats", v.plan.repeats)("family",
                                                                                                        v.family);
    a("table", v.table)("folds", v.folds)("warnings", v.warnings)("crs", v.crs);
    a("rows_read", v.rows_read)("rows_used", v.rows_used)("rows_skipped", v.rows_skipped);
}

void describe(Archive& a, Extent& extent) {
    a("west", extent.west)("south", extent.south)("east", extent.east)("north", extent.north);
}

void describe(Archive& a, Slide& slide) {
    MapView& map = slide.map;
    a("chart", slide.chart)("title", slide.title)("caption", slide.caption)("layer", map.layer)("candidate",
                                                                                                map.candidate);
    a("second_candidate", map.second_candidate)("threshold", map.threshold)("as_surface", map.as_surface)("fade",
                                                                                                          map.fade);
    a("hide_far", map.hide_far)("ramp", map.ramp)("low", map.low)("high", map.high)("classes", map.classes)("extent",
                                                                                                            map.extent);
    a("when", map.when)("classing", map.breaks.method)("breaks", map.breaks.typed)("contours", map.contours);
    a("samples", map.samples)("clip", map.clip)("locator", map.locator);
    a("next_places", map.next_places)("realisation", map.realisation)("as_change", map.as_change);
}

void describe(Archive& a, Amounts& amounts) {
    a("total", amounts.total)("factor", amounts.factor)("depth", amounts.depth)("density", amounts.density);
    a("units", amounts.units);
}
// NOLINTEND(misc-use-internal-linkage)

void describe(Archive& archive, Project& project) {
    archive("title", project.title)("table", project.table)("reading", project.reading)("settings", project.settings);
    archive("runs", project.runs)("validation", project.validation)("slides", project.slides)("overlays",
                                                                                              project.overlays);
    for (std::string& overlay : project.overlays) archive.follow(overlay);
    archive("relief", project.relief).follow(project.relief);
    archive("author", project.author)("logo", project.logo).follow(project.logo);
    auto& [areas, threshold, cutoff, when, how_much, next_count, next_among, next_for_limit] = project.questions;
    archive("areas_by", areas.by)("areas_name", areas.name)("areas_over", areas.over)("areas_cell", areas.cell)
        .follow(areas.by);
    archive("areas_when", areas.when)("areas_fixed", areas.fixed)("when", when)("threshold", threshold)(
        "cutoff", cutoff)("kept_shapes", project.kept_shapes);
    archive("how_much", how_much)("next_count", next_count)("next_for_limit", next_for_limit);
    archive("next_among", next_among).follow(next_among);
    if (!project.table || std::ranges::count(project.runs, nullptr) > 0) refuse("it holds no data");
}

}  // namespace bsps
