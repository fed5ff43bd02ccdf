#include "core/analysis/predict.h"

#include "core/analysis/new_rows.h"
#include "core/analysis/raster_output.h"
#include "core/base/text.h"
#include "core/intake/prepare.h"
#include "core/project/result_table.h"
#include "core/settings/candidate_text.h"

namespace bsps {

Cells predict_table(const Run& run, const Table& table, const Recipe& given, const Job& job) {
    Dataset data = read_new_rows(run, table, given, job);
    Results results = run.predictor->predict(data, job);
    const std::size_t far = std::ranges::count_if(results.extrapolation, [](float flags) {
        return !std::isnan(flags) && (static_cast<unsigned>(flags) & far_from_data) != 0;
    });
    if (2 * far > data.rows())
        notify(data.warnings, Warning::far_from_data, "{} lie far from all training data. Check their CRS.",
               counted(far, "{} new point", "{} new points"));
    add_once(data.warnings, check_predictions(*run.predictor, data, results));
    summarise_warnings(data);
    return {std::move(data), std::move(results)};
}

Notices predict_points(const Run& run, const Table& table, const Recipe& given, const StagedFile& file,
                       const Extras& extras, const Job& job) {
    const Cells rows = predict_table(run, table, given, job);
    Notices warnings = write_points(file, result_table(run, rows.data, rows.results, &table, extras), job);
    warnings.insert(warnings.begin(), rows.data.warnings.begin(), rows.data.warnings.end());
    return warnings;
}

Notices predict_raster(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, const StagedFile& file,
                       const Extras& extras, const Job& job) {
    const Sheet sheet(run, layout);
    CellReader reader(run, sheet.crs, inputs);
    const bool near_only = layout.like.empty() || first_raster(run, inputs).empty();
    const auto columns = [&](const Results& results) { return prediction_columns(run, results, extras); };
    if (!sheet.write(file, reader, near_only, columns, run.results, job)) {
        if (near_only)
            refuse(
                "No cell lies near the data and has a value in every raster. Use smaller cells, or check the extent.");
        refuse("No cell of {} has a value in every raster. Check that they overlap and have the right CRS.",
               file_of(layout.like).path);
    }
    write_style(file, run, {.layer = LayerId::prediction}, 1);
    Notices warnings = reader.warnings();
    add_once(warnings, sheet.warnings());
    return warnings;
}

}  // namespace bsps
