#include "core/analysis/predict.h"

#include "core/analysis/new_rows.h"
#include "core/analysis/raster_output.h"
#include "core/analysis/totals.h"
#include "core/base/text.h"
#include "core/cartography/layers.h"
#include "core/intake/prepare.h"
#include "core/io/date_column.h"
#include "core/project/result_table.h"
#include "core/settings/candidate_text.h"

namespace bsps {

Cells predict_table(const Run& run, const Table& table, const Recipe& given, const Job& job) {
    Dataset data = read_new_rows(run, table, given, job);
    Results results = run.predictor->predict(data, job);
    run.accuracy->fill(data, results, job);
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
                       const Extras& extras, const Job& job, const When& when) {
    const DateRange range = when == When() ? DateRange() : DateRange::of(run, when);
    std::optional<Table> dated;
    if (!range.dates.empty() && !range.is_summed()) dated = on_dates(run, table, range.axis, range.dates);
    if (range.is_summed() && !time_columns(table, run.recipe.time).empty())
        refuse(
            "{} has dates of its own, so it cannot take a range of others. Leave out --when, or its column of dates.",
            table.file_name());
    const auto on_date = [&](double date) {
        return predict_table(run, on_dates(run, table, range.axis, {&date, 1}), given, job.quiet());
    };
    const Table& input = dated ? *dated : table;
    Cells rows = range.is_summed() ? sum_over_dates(run, range, on_date, extras.threshold, job)
                                   : predict_table(run, input, given, job);
    if (range.is_summed()) rows.data.dates.clear();
    // The errors are those of single dates.
    if (range.is_summed()) rows.results.own_error = rows.results.own_bias = {};
    OutputTable output = result_table(run, rows.data, rows.results, &input, extras);
    if (range.is_summed()) add_range_columns(range, output);
    Notices warnings = write_points(file, output, job);
    warnings.insert(warnings.begin(), rows.data.warnings.begin(), rows.data.warnings.end());
    return warnings;
}

Cut cut_for(const Run& run, const RasterInputs& inputs, const RasterLayout& layout) {
    return {layout.like.empty() || first_raster(run, inputs).empty(), layout.clip};
}

void refuse_empty_map(const RasterLayout& layout, const Cut& cut) {
    if (cut.clip == Clip::land || cut.clip == Clip::sea)
        refuse("No cell with a value lies on that side of the coast (--clip).");
    if (cut.hide_far)
        refuse("No cell lies near the data and has a value in every raster. Use smaller cells, or check the extent.");
    refuse("No cell of {} has a value in every raster. Check that they overlap and have the right CRS.",
           file_of(layout.like).path);
}

Notices predict_raster(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, const StagedFile& file,
                       const Extras& extras, const Job& job) {
    const Sheet sheet(run, layout);
    CellReader reader(run, sheet.crs, inputs);
    const Cut cut = cut_for(run, inputs, layout);
    const Notices of_edges = sheet.confine(reader, run, cut);
    const auto columns = [&](const Results& results) { return prediction_columns(run, results, extras); };
    const std::vector<float> sample = sheet.write(file, reader, columns, run.results, extras.threshold, job);
    if (sample.empty()) refuse_empty_map(layout, cut);
    const MapView view{.layer = LayerId::prediction};
    const DateRange& range = reader.range();
    write_style(file, run, view, 1, range.dates.empty() ? point_values(run, view) : sample);
    Notices warnings = reader.warnings();
    if (range.dates.size() > 1 && !range.is_summed() && extension_of(file.path()) != ".nc")
        notify(warnings, Warning::has_dates,
               "Each band is the prediction for one date. For the intervals too, write NetCDF (.nc).");
    add_once(warnings, of_edges);
    return warnings;
}

}  // namespace bsps
