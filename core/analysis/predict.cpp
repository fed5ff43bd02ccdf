#include "core/analysis/predict.h"

#include "core/analysis/attach.h"
#include "core/analysis/detect.h"
#include "core/analysis/forecasts.h"
#include "core/analysis/locate.h"
#include "core/analysis/prepare.h"
#include "core/analysis/raster_output.h"
#include "core/analysis/response.h"
#include "core/base/text.h"
#include "core/project/result_table.h"

namespace bsps {
namespace {

Dataset locate_new_rows(const Run& run, const Table& table, const NewPoints& options, Settings& settings) {
    const bool same_columns =
        table.x_column.empty() && table.find(settings.x) != nullptr && table.find(settings.y) != nullptr;
    if (!options.x.empty() || !same_columns)
        std::tie(settings.x, settings.y) =
            options.x.empty() ? detect_coordinates(table) : std::pair(options.x, options.y);
    const bool says_own_crs = !table.crs.empty() || (axis_of(settings.x) == Axis::longitude && !same_columns);
    if (!options.crs.empty() || says_own_crs) settings.crs = options.crs;
    Dataset data = locate_rows(table, settings);
    if (data.crs.on_earth && !run.data->crs.on_earth)
        notify(data.warnings, "assumed_crs",
               "The run has no CRS, so the new points are taken to be in its coordinates.");
    data.places = places_in(run.data->crs, data.crs, data.x, data.y);
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (std::isnan(data.places[row][0])) data.skip(row, "coordinates that cannot be converted to the run's CRS");
    }
    data.family = run.data->family;
    data.log_response = run.data->log_response;
    data.names = run.data->names;
    return data;
}

/// The table's own columns if it has them, else the file that was attached to the run.
CandidateSpec source_for(const CandidateSpec& trained, const Table& table, const NewPoints& options) {
    CandidateSpec spec = trained;
    if (const auto given = std::ranges::find(options.candidates, trained.name, &CandidateSpec::name);
        given != options.candidates.end()) {
        spec = *given;
        if (spec.scale == Scale::automatic) spec.scale = trained.scale;
        return spec;
    }
    const std::vector<CandidateSpec> offered = find_candidates(table);
    const bool in_table = std::ranges::any_of(
        offered, [&](const CandidateSpec& other) { return lower(other.name) == lower(trained.name); });
    if (spec.attachment && !in_table) {
        spec.attachment->values.reset();
        return spec;
    }
    if (!in_table) table.column(trained.mean.empty() ? trained.spread.front() : trained.mean);
    spec.attachment.reset();
    return carried_over(spec, table);
}

}  // namespace

Cells predict_table(const Run& run, const Table& table, const NewPoints& options, const Job& job) {
    for (const CandidateSpec& given : options.candidates) {
        if (std::ranges::count(run.data->names, given.name) == 0)
            refuse("The run has no candidate \"{}\". Its candidates are {}.", given.name, listing(run.data->names));
    }
    Settings settings = run.settings;
    Dataset data = locate_new_rows(run, table, options, settings);
    if (table.find(settings.response) != nullptr) read_response(table, settings, data);
    read_exposure(table, settings, data);

    RasterPaths paths = attached_rasters(run).covariates;
    std::erase_if(paths, [&](const auto& entry) { return table.find(entry.first) != nullptr; });
    for (const auto& [name, path] : options.covariates) paths[name] = path;
    std::vector<Attachment> covariates;
    for (const auto& [name, path] : paths)
        attach(covariates.emplace_back(Attachment{.name = name, .path = path}), table, settings, data, job);

    data.candidates.resize(data.names.size());
    for (std::size_t j = 0; j < data.names.size(); ++j) {
        if (!settings.candidates[j].model.empty()) continue;
        CandidateSpec spec = source_for(settings.candidates[j], table, options);
        if (spec.attachment) attach(*spec.attachment, table, settings, data, job);
        const Table& source = spec.attachment ? *spec.attachment->values : table;
        choose_columns(spec, source);
        data.warnings.insert(data.warnings.end(), source.notices.begin(), source.notices.end());
        data.candidates[j] = read_forecasts(spec, source, data);
        restore_variance(run, j, spec, data);
    }
    for (const auto& model : run.models) {
        data.candidates[std::ranges::find(data.names, model->name) - data.names.begin()] =
            model->predict({table, covariates}, data, data.warnings, job);
    }
    Results results = run.predictor->predict(data, job);
    const std::size_t far = std::ranges::count_if(results.extrapolation, [](float flags) {
        return flags == far_from_data || flags == (far_from_data | outside_training_range);
    });
    if (2 * far > data.rows())
        notify(data.warnings, "far_from_data", "{} lie far from all training data. Check their CRS.",
               counted(far, "new point"));
    summarise_warnings(data);
    return {std::move(data), std::move(results)};
}

Notices predict_points(const Run& run, const Table& table, const NewPoints& options, const StagedFile& file,
                       std::optional<double> threshold, const Job& job) {
    const Cells rows = predict_table(run, table, options, job);
    Notices warnings =
        write_points(file, result_table(run, rows.data, rows.results, table.find(run.settings.id), threshold), job);
    warnings.insert(warnings.begin(), rows.data.warnings.begin(), rows.data.warnings.end());
    return warnings;
}

Notices predict_raster(const Run& run, const RasterInputs& inputs, const std::string& grid_path, const StagedFile& file,
                       std::optional<double> threshold, const Job& job) {
    const RasterSource first(grid_path);
    const Crs& crs = first.crs().on_earth ? first.crs() : run.data->crs;
    CellReader reader(run, crs, inputs);
    bool any = false;
    write_cells(
        file, first.grid(), crs, prediction_columns(run, run.results, threshold),
        [&](const Tile& tile) {
            const Cells cells = reader.read(first.grid(), tile, false, job);
            any = any || !cells.data.usable_rows().empty();
            return band_values(prediction_columns(run, cells.results, threshold), tile.size());
        },
        job);
    if (!any)
        refuse("No cell of {} has a value in every raster. Check that they overlap and have the right CRS.", grid_path);
    write_style(file, run, {.layer = "prediction"}, 1);
    return reader.warnings();
}

}  // namespace bsps
