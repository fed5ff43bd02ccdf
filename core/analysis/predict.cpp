#include "core/analysis/predict.h"

#include "core/analysis/raster_output.h"
#include "core/base/text.h"
#include "core/intake/new_rows.h"
#include "core/intake/prepare.h"
#include "core/project/candidate_text.h"
#include "core/project/result_table.h"

namespace bsps {

Cells predict_table(const Run& run, const Table& table, const Recipe& given, const Job& job) {
    Dataset data = read_new_rows(run, table, given, job);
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

Notices predict_points(const Run& run, const Table& table, const Recipe& given, const StagedFile& file,
                       std::optional<double> threshold, const Job& job) {
    const Cells rows = predict_table(run, table, given, job);
    Notices warnings =
        write_points(file, result_table(run, rows.data, rows.results, table.find(run.recipe.id), threshold), job);
    warnings.insert(warnings.begin(), rows.data.warnings.begin(), rows.data.warnings.end());
    return warnings;
}

Notices predict_raster(const Run& run, const RasterInputs& inputs, const std::string& grid_source,
                       const StagedFile& file, std::optional<double> threshold, const Job& job) {
    const Attachment grid = file_of(grid_source);
    const RasterSource first(grid.path, grid.layer);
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
        refuse("No cell of {} has a value in every raster. Check that they overlap and have the right CRS.", grid.path);
    write_style(file, run, {.layer = "prediction"}, 1);
    return reader.warnings();
}

}  // namespace bsps
