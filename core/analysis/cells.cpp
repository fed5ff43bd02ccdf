#include "core/analysis/cells.h"

#include <filesystem>

#include "core/analysis/replaced_rasters.h"
#include "core/analysis/totals.h"
#include "core/analysis/typical.h"
#include "core/base/text.h"
#include "core/intake/attach.h"
#include "core/intake/outline.h"
#include "core/intake/prepare.h"
#include "core/intake/weight_covariates.h"
#include "core/io/date_column.h"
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
    const bool picked = std::ranges::any_of(run.settings.chosen, [](const Chosen& each) {
        return each.flag == "model" || (each.flag == "weights-by" && each.text != "none");
    });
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
        if (run.recipe.dates && name == run.recipe.time) return true;
        return inputs.covariates.contains(name) || inputs.fixed.contains(name) || std::ranges::count(typical, name) > 0;
    });
    if (candidates.empty()) return covariates.empty() ? "" : say("the covariates {}", listing(covariates));
    return covariates.empty()
               ? say("the candidates {}", listing(candidates))
               : say("the candidates {}, and the covariates {}", listing(candidates), listing(covariates));
}

double cell_seen_from(const Extent& extent, const Transform& to_raster, const RasterSource& raster) {
    const double step = extent.longer_side() / 100;
    std::vector<double> x(2, (extent.west + extent.east) / 2);
    std::vector<double> y(2, (extent.south + extent.north) / 2);
    y[1] += step;
    to_raster.apply(x, y);
    return raster.grid().cell_height * step / std::hypot(x[1] - x[0], y[1] - y[0]);
}

CellReader::CellReader(const Run& run, const Crs& crs, bool predicting)
    : run_(run), crs_(crs), to_run_(crs, run.data->crs), locator_(run.data->crs), predicting_(predicting) {
    if (run.recipe.outline) boundary_.emplace(*run.recipe.outline, crs, extent_in(crs, *run.data));
}

CellReader::CellReader(const Run& run, const Crs& crs, const DateRange& season) : CellReader(run, crs, false) {
    range_ = season;
    if (!season.dates.empty()) date_ = season.dates.front();
    std::vector<std::string> averaged = run.averaged_weight_covariates();
    for (const WeightColumn& column : run.recipe.weight_columns) {
        if (column.kind == CovariateKind::season || std::ranges::count(averaged, column.name) > 0) continue;
        Attachment raster = *std::ranges::find(run.recipe.covariates, column.name, &Attachment::name);
        raster.values.reset();
        if (std::filesystem::exists(raster.path)) {
            add_covariate(raster);
        } else {
            averaged.push_back(column.name);
        }
    }
    if (!averaged.empty())
        notify(warnings_, Warning::typical_values,
               "The weights follow {}, of which there is no raster, so these surfaces are their average over all its "
               "values.",
               listing(averaged));
}

CellReader::CellReader(const Run& run, const Crs& crs, const RasterInputs& inputs) : CellReader(run, crs, true) {
    std::vector<std::string> without_rasters = run.covariates_without_rasters();
    std::erase_if(without_rasters, [&](const std::string& name) { return inputs.covariates.contains(name); });
    fixed_ = with_typical_values(run, inputs.fixed, without_rasters, warnings_);
    with_fixed_values(run, {}, 1, fixed_);  // a wrong one is refused before any cell is read
    choose_dates(inputs);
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

/// A date may also be given as the fixed value of its columns.
void CellReader::choose_dates(const RasterInputs& inputs) {
    When when = inputs.when;
    const std::vector<const Column*> columns = time_columns(*run_.table, run_.recipe.time);
    const auto is_fixed = [&](const Column* column) { return fixed_.contains(column->name); };
    if (run_.recipe.dates && when.dates.empty() && std::ranges::all_of(columns, is_fixed)) {
        const Table one_row = with_fixed_values(run_, {}, 1, fixed_);
        when.dates = run_.recipe.dates->text(read_date_column(one_row, run_.recipe.time, warnings_).values.front());
    }
    range_ = DateRange::of(run_, when);
    if (range_.dates.empty()) return;
    date_ = range_.dates.front();
    fixed_.erase(run_.recipe.time);
    if (when.dates.empty())
        notify(warnings_, Warning::assumed_date,
               "This is for {}, the last date with readings. Choose others with --when.", range_.text());
}

CellReader::Source CellReader::open(const Attachment& file, bool is_whole) {
    std::optional<Cube> cube;
    if (run_.recipe.dates && is_whole) cube = Cube::open(file.path, file.layer, file.nodata);
    if (cube) {
        cube->match_to(range_.axis);
        add_once(warnings_, cube->notices());
        const auto lacks = [&](double date) { return !cube->has(date); };
        if (const std::size_t lacking = std::ranges::count_if(range_.dates, lacks); lacking > 0)
            notify(warnings_, Warning::missing_products,
                   "{} lacks {}, such as {}. There it is guessed from the other candidates, or is its own mean.",
                   file.path, counted(lacking, "{} date", "{} dates"),
                   range_.axis.text(*std::ranges::find_if(range_.dates, lacks)));
    }
    RasterSource raster(cube ? first_file_in(file.path) : file.path, file.layer, file.nodata);
    if (!raster.crs().on_earth && run_.data->crs.on_earth)
        notify(warnings_, Warning::assumed_crs, "{} has no CRS, so it is taken to share that of the points.",
               file.path);
    check_not_replaced(run_, file, warnings_);
    Transform transform(crs_, raster.crs().on_earth ? raster.crs() : run_.data->crs);
    return {file.name, std::move(raster), std::move(transform), std::move(cube)};
}

Comparison CellReader::compare(Source& source, std::size_t band) const {
    // Each place can cost the reading of a whole block of the file.
    constexpr std::size_t most_places = 60;
    const Rows rows = compared_rows(run_);
    std::vector<double> x(rows.size(), missing);
    std::vector<double> y = x;
    for (const std::size_t k : spread_indices(rows.size(), most_places))
        std::tie(x[k], y[k]) = std::tie(run_.data->x[rows[k]], run_.data->y[rows[k]]);
    if (source.cube) {
        std::vector<double> dates = select(run_.data->dates, rows);
        for (std::size_t k = 0; k < rows.size(); ++k) dates[k] = std::isnan(x[k]) ? missing : dates[k];
        const Table there = source.cube->sample(run_.data->crs, x, y, dates, {});
        // One date's values say little about the units, so only the same dates are compared.
        return {there.file_name(), there.columns.front().numbers, there.columns.front().numbers};
    }
    Transform(run_.data->crs, source.raster.crs()).apply(x, y);
    const Table there = source.raster.sample(x, y, {}, {band});
    return {there.file_name(), source.raster.survey(band), there.columns.front().numbers};
}

void CellReader::add_candidate(const CandidateSpec& trained, const CandidateSpec& given) {
    const Attachment file = given.attachment.value_or(Attachment{.name = given.name, .path = given.mean});
    const bool was_cube = trained.attachment && trained.attachment->dated;
    const bool was_of_rows = !trained.attachment || !trained.attachment->raster;
    Source& source = candidates_.emplace_back(open(file, given.mean.empty() && (was_cube || was_of_rows)));
    const Table bands = source.cube ? source.cube->sample(crs_, {}, {}, {}, {}) : source.raster.sample({}, {});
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
    Source& source = covariates_.emplace_back(open(given, given.band.empty()));
    source.bands = {source.cube ? 0
                                : covariate_band(carried_over(run_, given, source.raster), source.raster, warnings_)};
    check_covariate(run_, given.name, compare(source, source.bands.front()), warnings_);
}

Table CellReader::sample(Source& source, const Dataset& data, const Job& job) const {
    if (source.cube) return source.cube->sample(crs_, data.x, data.y, data.dates, job.quiet());
    std::vector<double> x = data.x;
    std::vector<double> y = data.y;
    source.transform.apply(x, y);
    return source.raster.sample(x, y, job, source.bands);
}

void CellReader::add_forecasts(Dataset& data, const Job& job) {
    if (!range_.dates.empty()) data.dates.assign(data.rows(), date_);
    Recipe recipe = run_.recipe;
    std::vector<Attachment>& covariates = recipe.covariates = {};
    for (Source& source : covariates_) {
        covariates.push_back({.name = source.name, .values = std::make_shared<Table>(sample(source, data, job))});
        const std::vector<double>& values = covariates.back().values->columns.front().numbers;
        const bool exposure = source.name == run_.recipe.exposure;
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            // A cube's gaps, as under cloud, are no edge of the map.
            if (exposure ? !(values[cell] > 0) : std::isnan(values[cell]) && !source.cube) data.skip(cell, "nodata");
            if (exposure) data.log_exposure[cell] = std::log(values[cell]);
        }
    }
    for (Source& source : candidates_) {
        CandidateSpec& spec = *std::ranges::find(recipe.candidates, source.name, &CandidateSpec::name);
        spec = source.spec;
        spec.attachment = {.values = std::make_shared<Table>(sample(source, data, job))};
    }
    FixedValues fixed = fixed_;
    if (!range_.dates.empty() && std::ranges::count(needed_covariates(run_), recipe.time) > 0)
        fixed[recipe.time] = range_.axis.unit == DateUnit::number ? exact_text(date_) : iso_date(date_);
    const Table constants = with_fixed_values(run_, {}, data.rows(), fixed);
    read_response(constants,
                  {.family = recipe.family,
                   .exposure = fixed_.contains(recipe.exposure) ? recipe.exposure : "",
                   .trials = recipe.trials,
                   .log_response = recipe.log_response},
                  data);
    add_run_candidates(run_, constants, std::move(recipe), data, job);
    if (!range_.dates.empty()) skip_uncovered(data);
    if (warnings_.size() < 20) add_once(warnings_, data.warnings);
}

void CellReader::add_weight_covariates(Dataset& data, const Job& job) {
    for (const WeightColumn& column : run_.recipe.weight_columns) {
        const double known = column.kind == CovariateKind::season ? season_of(date_) : missing;
        data.weight_covariates.push_back({column.name, column.kind, std::vector(data.rows(), known)});
        const auto source = std::ranges::find(covariates_, column.name, &Source::name);
        if (source == covariates_.end()) continue;
        const std::vector<Attachment> rasters{
            {.name = column.name, .values = std::make_shared<Table>(sample(*source, data, job))}};
        for (const std::size_t cell : data.usable_rows()) {
            if (std::isnan(rasters.front().values->columns.front().numbers[cell])) data.skip(cell, "nodata");
        }
        data.weight_covariates.back() = read_weight_covariate(column, {*run_.table, rasters}, data, data.warnings);
    }
    if (warnings_.size() < 20) add_once(warnings_, data.warnings);
}

/// A cell lies off the map if no product has a value there, though some have one for its date.
void CellReader::skip_uncovered(Dataset& data) const {
    Rows offered;
    for (const Source& source : candidates_) {
        if (!source.cube || source.cube->has(date_))
            offered.push_back(std::ranges::find(data.names, source.name) - data.names.begin());
    }
    for (const std::size_t cell : offered.empty() ? Rows() : data.usable_rows()) {
        if (std::ranges::all_of(offered, [&](std::size_t j) { return data.was_filled(j, cell); }))
            data.skip(cell, "nodata");
    }
    // Counts for each tile and date would say nothing.
    std::erase_if(data.warnings, [](const Notice& notice) {
        return notice.code == Warning::missing_products || notice.code == Warning::missing_covariate;
    });
}

Cells CellReader::read_range(const Grid& grid, const Tile& tile, std::optional<double> threshold, const Job& job) {
    if (!range_.is_summed()) return read(grid, tile, job);
    const auto on_date = [&](double date) {
        set_date(date);
        return read(grid, tile, job.quiet());
    };
    return sum_over_dates(run_, range_, on_date, threshold, job);
}

Cells CellReader::read(const Grid& grid, const Tile& tile, const Job& job) {
    return predict(gather(grid, tile, job), job);
}

Dataset CellReader::gather(const Grid& grid, const Tile& tile, const Job& job) {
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
    const std::vector<std::uint8_t> covered = stencil_ ? stencil_->covers(data.x, data.y) : std::vector<std::uint8_t>();
    job.check();
    for (std::size_t cell = 0; cell < data.rows(); ++cell) {
        if (std::isnan(data.places[cell][0]) || (boundary_ && inside[cell] == 0) || (stencil_ && covered[cell] == 0))
            data.roles[cell] = Role::skipped;
    }
    predicting_ ? add_forecasts(data, job) : add_weight_covariates(data, job);
    return data;
}

Cells CellReader::predict(Dataset data, const Job& job) {
    Results results = run_.predictor->predict(data, job.quiet());
    if (!predicting_) run_.accuracy->fill(data, results, job.quiet());
    if (prediction_warnings_.empty()) prediction_warnings_ = check_predictions(*run_.predictor, data, results);
    return {std::move(data), std::move(results)};
}

std::vector<double> CellReader::input_cells(const Extent& extent) const {
    std::vector<double> sizes;
    for (const std::vector<Source>* sources : {&candidates_, &covariates_}) {
        for (const Source& source : *sources) sizes.push_back(cell_seen_from(extent, source.transform, source.raster));
    }
    return sizes;
}

Notices CellReader::warnings() const {
    Notices all = warnings_;
    add_once(all, prediction_warnings_);
    return all;
}

}  // namespace bsps
