#include "core/analysis/cells.h"

#include "core/analysis/typical.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/intake/attach.h"
#include "core/intake/outline.h"
#include "core/intake/prepare.h"
#include "core/settings/candidate_text.h"

namespace bsps {

void RasterInputs::give_candidate(const Run& run, const std::string& name, const std::string& source) {
    bool known = false;
    for (const CandidateSpec& spec : run.recipe.candidates) {
        if (!is_meant_for(name, spec)) continue;
        candidates[spec.name] = source;
        known = true;
    }
    if (!known) candidates[name] = source;  // to be refused by name
}

RasterInputs attached_rasters(const Run& run) {
    RasterInputs inputs;
    for (const CandidateSpec& spec : run.recipe.candidates) {
        if (spec.attachment && spec.attachment->raster) inputs.candidates[spec.name] = source_text(*spec.attachment);
    }
    for (const Attachment& covariate : run.recipe.covariates)
        inputs.covariates[covariate.name] = source_text(covariate);
    return inputs;
}

RasterInputs rasters_or_typical_values(const Run& run) {
    RasterInputs inputs = attached_rasters(run);
    inputs.fixed[""] = typical_value;
    return inputs;
}

RasterInputs default_inputs(const Run& run) {
    const bool picked = std::ranges::count(run.settings.chosen, "model", &Chosen::flag) > 0;
    return picked ? rasters_or_typical_values(run) : attached_rasters(run);
}

std::string first_raster(const Run& run, const RasterInputs& inputs) {
    for (const std::string& name : run.data->names) {
        if (inputs.candidates.contains(name)) return inputs.candidates.at(name);
    }
    return inputs.covariates.empty() ? "" : inputs.covariates.begin()->second;
}

std::string lacking_rasters(const Run& run, const RasterInputs& inputs) {
    std::vector<std::string> candidates;
    for (const CandidateSpec& spec : run.recipe.candidates) {
        if (spec.model.empty() && !inputs.candidates.contains(spec.name)) candidates.push_back(spec.name);
    }
    std::vector<std::string> covariates = needed_covariates(run);
    const std::vector<std::string> typical =
        inputs.fixed.contains("") ? run.covariates_without_rasters() : std::vector<std::string>();
    std::erase_if(covariates, [&](const std::string& name) {
        return inputs.covariates.contains(name) || inputs.fixed.contains(name) || std::ranges::count(typical, name) > 0;
    });
    if (candidates.empty()) return covariates.empty() ? "" : say("the covariates {}", listing(covariates));
    return covariates.empty()
               ? say("the candidates {}", listing(candidates))
               : say("the candidates {}, and the covariates {}", listing(candidates), listing(covariates));
}

CellReader::CellReader(const Run& run, const Crs& crs)
    : run_(run), crs_(crs), to_run_(crs, run.data->crs), locator_(run.data->crs) {
    if (run.recipe.outline) boundary_.emplace(*run.recipe.outline, crs, extent_in(crs, *run.data));
}

CellReader::CellReader(const Run& run, const Crs& crs, const RasterInputs& inputs) : CellReader(run, crs) {
    predicting_ = true;
    std::vector<std::string> without_rasters = run.covariates_without_rasters();
    std::erase_if(without_rasters, [&](const std::string& name) { return inputs.covariates.contains(name); });
    fixed_ = with_typical_values(run, inputs.fixed, without_rasters, warnings_);
    with_fixed_values(run, {}, 1, fixed_);  // a wrong one is refused before any cell is read
    if (const std::string lacking = lacking_rasters(run, inputs); !lacking.empty()) {
        refuse(
            "Predicting over an area needs a raster for {}. Give each as NAME=RASTER (--candidate, --covariate), or "
            "fix a covariate or the date (--at NAME=VALUE, or --at typical).",
            lacking);
    }
    for (const auto& [name, source] : inputs.candidates) {
        const auto spec = std::ranges::find(run.recipe.candidates, name, &CandidateSpec::name);
        if (spec == run.recipe.candidates.end() || !spec->model.empty())
            refuse("The run has no attached candidate \"{}\". Its candidates are {}.", name, listing(run.data->names));
        add_candidate(*spec, parse_source(name, source));
    }
    for (const auto& [name, source] : inputs.covariates) {
        if (!fixed_.contains(name)) add_covariate(parse_raster(name, source));
    }
    if (!run.recipe.exposure.empty() && !inputs.covariates.contains(run.recipe.exposure) &&
        !fixed_.contains(run.recipe.exposure)) {
        notify(warnings_, Warning::unit_exposure,
               "There is no raster of \"{}\", so the counts are for an exposure of 1.", run.recipe.exposure);
    }
}

CellReader::Source CellReader::open(const Attachment& file) {
    RasterSource raster(file.path, file.layer, file.nodata);
    if (!raster.crs().on_earth && run_.data->crs.on_earth)
        notify(warnings_, Warning::assumed_crs, "{} has no CRS, so it is taken to share that of the points.",
               file.path);
    Transform transform(crs_, raster.crs().on_earth ? raster.crs() : run_.data->crs);
    return {file.name, std::move(raster), std::move(transform)};
}

Comparison CellReader::compare(const Source& source, std::size_t band) const {
    // Each place can cost the reading of a whole block of the file.
    constexpr std::size_t most_places = 60;
    const Rows rows = compared_rows(run_);
    std::vector<double> x(rows.size(), missing);
    std::vector<double> y = x;
    for (const std::size_t k : spread_indices(rows.size(), most_places))
        std::tie(x[k], y[k]) = std::tie(run_.data->x[rows[k]], run_.data->y[rows[k]]);
    Transform(run_.data->crs, source.raster.crs()).apply(x, y);
    const Table there = source.raster.sample(x, y, {}, {band});
    return {there.file_name(), source.raster.survey(band), there.columns.front().numbers};
}

void CellReader::add_candidate(const CandidateSpec& trained, const CandidateSpec& given) {
    Source& source =
        candidates_.emplace_back(open(given.attachment.value_or(Attachment{.name = given.name, .path = given.mean})));
    const Table bands = source.raster.sample({}, {});
    CandidateSpec& spec = source.spec = carried_over(trained, bands, given);
    const auto use = [&](std::string& column) {
        if (column.empty()) return;
        source.bands.push_back(&bands.column(column) - bands.columns.data());
        column = bands.column(column).name;
    };
    use(spec.mean);
    std::ranges::for_each(spec.spread, use);
    check_candidate(run_, spec.name, compare(source, source.bands.front()), given.scale != Scale::automatic, warnings_);
    if (!spec.spread.empty())
        check_spread(run_, spec, {bands.file_name(), source.raster.survey(source.bands.back()), {}}, warnings_);
}

void CellReader::add_covariate(const Attachment& given) {
    Source& source = covariates_.emplace_back(open(given));
    source.bands = {covariate_band(carried_over(run_, given, source.raster), source.raster, warnings_)};
    check_covariate(run_, given.name, compare(source, source.bands.front()), warnings_);
}

void CellReader::add_forecasts(Dataset& data, const Job& job) {
    const auto sample = [&](const Source& source) {
        std::vector<double> x = data.x;
        std::vector<double> y = data.y;
        source.transform.apply(x, y);
        return source.raster.sample(x, y, job, source.bands);
    };
    Recipe recipe = run_.recipe;
    std::vector<Attachment>& covariates = recipe.covariates = {};
    for (const Source& source : covariates_) {
        covariates.push_back({.name = source.name, .values = std::make_shared<Table>(sample(source))});
        const std::vector<double>& values = covariates.back().values->columns.front().numbers;
        const bool exposure = source.name == run_.recipe.exposure;
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            if (std::isnan(values[cell]) || (exposure && values[cell] <= 0)) data.skip(cell, "nodata");
            if (exposure) data.log_exposure[cell] = std::log(values[cell]);
        }
    }
    for (const Source& source : candidates_) {
        CandidateSpec& spec = *std::ranges::find(recipe.candidates, source.name, &CandidateSpec::name);
        spec = source.spec;
        spec.attachment = {.values = std::make_shared<Table>(sample(source))};
    }
    const Table constants = with_fixed_values(run_, {}, data.rows(), fixed_);
    read_response(constants,
                  {.family = recipe.family,
                   .exposure = fixed_.contains(recipe.exposure) ? recipe.exposure : "",
                   .trials = recipe.trials,
                   .log_response = recipe.log_response},
                  data);
    add_run_candidates(run_, constants, std::move(recipe), data, job);
    if (warnings_.size() < 20) add_once(warnings_, data.warnings);
}

Cells CellReader::read(const Grid& grid, const Tile& tile, bool near_only, const Job& job) {
    return predict(gather(grid, tile, near_only, job), job);
}

Dataset CellReader::gather(const Grid& grid, const Tile& tile, bool near_only, const Job& job) {
    std::vector<double> x;
    std::vector<double> y;
    grid.centres(tile, x, y);
    std::vector<double> run_x = x;
    std::vector<double> run_y = y;
    to_run_.apply(run_x, run_y);
    Dataset data = Dataset::at(crs_, std::move(x), std::move(y), locator_.places(std::move(run_x), std::move(run_y)));
    data.family = run_.data->family;
    data.log_response = run_.data->log_response;
    data.reasons = {"no place or far from the data"};
    const std::vector<std::uint8_t> inside = boundary_ ? boundary_->mask(grid, tile) : std::vector<std::uint8_t>();
    near_only = near_only && !boundary_;
    const Kriger& kriger = run_.predictor->kriger();
    parallel_blocks(data.rows(), 2048, [&](std::size_t begin, std::size_t end) {
        job.check();
        // A cell well inside or well outside the reach vouches for the cells beside it, which spares most searches.
        Point anchor{};
        double clearance = 0;
        for (std::size_t cell = begin; cell < end; ++cell) {
            const Point& place = data.places[cell];
            if (near_only && !std::isnan(place[0]) && distance(place, anchor) >= std::abs(clearance)) {
                anchor = place;
                clearance = kriger.distance_to_data(place) - kriger.reach();
            }
            if (std::isnan(place[0]) || (near_only && clearance > 0) || (boundary_ && inside[cell] == 0))
                data.roles[cell] = Role::skipped;
        }
    });
    if (predicting_) add_forecasts(data, job);
    return data;
}

Cells CellReader::predict(Dataset data, const Job& job) {
    Results results = run_.predictor->predict(data, job.quiet());
    if (prediction_warnings_.empty()) prediction_warnings_ = check_predictions(*run_.predictor, data, results);
    return {std::move(data), std::move(results)};
}

Notices CellReader::warnings() const {
    Notices all = warnings_;
    add_once(all, prediction_warnings_);
    return all;
}

}  // namespace bsps
