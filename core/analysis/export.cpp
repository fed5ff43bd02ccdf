#include "core/analysis/export.h"

#include "core/analysis/raster_output.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/project/result_table.h"

namespace bsps {

void check_export(const std::string& path, bool overwrite, const std::vector<std::string>& inputs) {
    check_output(path, overwrite, inputs);
    const std::string extension = extension_of(path);
    const auto beside = [&](const char* other) {
        return std::filesystem::path(path).replace_extension(other).string();
    };
    if (extension == ".shp") {
        for (const char* part : {".dbf", ".shx", ".prj", ".cpg"}) check_output(beside(part), overwrite, inputs);
    }
    // A style left behind by a raster that was deleted is no reason to refuse, but the user's own style is.
    if (extension == ".tif" || extension == ".tiff")
        check_output(beside(".qml"), overwrite || is_our_style(beside(".qml")), inputs);
}

Notices export_points(const Run& run, const StagedFile& file, const Extras& extras, const Job& job) {
    return write_points(file, result_table(run, extras), job);
}

Notices export_weights(const Run& run, const StagedFile& file, const RasterLayout& layout, const Job& job,
                       const std::string& date) {
    if (!date.empty() && !run.follows_season())
        throw UsageError("The weights of this run do not follow the season, so they take no date (--when).");
    if (!date.empty()) DateRange::of(run, {date});  // a map would fall back on the last date in silence
    const Sheet sheet(run, layout);
    CellReader reader(run, sheet.crs, dates_of({.layer = LayerId::weight, .when = {date}}, run));
    Notices warnings = sheet.confine(reader, run, {.clip = layout.clip});
    const auto bands = [&](const Results& results) {
        std::vector<OutputColumn> columns = surface_columns(run.data->names, results);
        std::ranges::move(accuracy_columns(run, results), std::back_inserter(columns));
        return columns;
    };
    sheet.write(file, reader, bands, run.results, {}, job);
    add_once(warnings, reader.warnings());
    const MapView view{.layer = LayerId::weight};
    write_style(file, run, view, 3, point_values(run, view));
    return warnings;
}

void export_draws(const Run& run, const StagedFile& file, const Job& job) {
    const Posterior& posterior = *run.posterior;
    if (!run.convergence) refuse("A quick fit has no draws to export. Run mcmc or gibbs for them.");
    if (extension_of(file.path()) != ".csv") throw UsageError("Draws are written as CSV: end the name in .csv.");
    const Traces traces(posterior.chains, posterior.trace_width());
    const std::size_t length = traces.length();
    OutputTable table{
        posterior.chains.size() * length,
        {{"chain", [&](std::size_t row) { return std::floor(static_cast<double>(row) / length) + 1; }, {}},
         {"draw", [&](std::size_t row) { return row % length * traces.stride() + 1.0; }, {}}}};
    const std::vector<Mixing>& hyper = run.convergence->hyper.values;
    for (std::size_t quantity = 0; quantity < posterior.trace_width(); ++quantity) {
        if (quantity < hyper.size() && std::isnan(hyper[quantity].ess)) continue;  // fixed by the priors

        table.columns.push_back({run.quantity_name(quantity),
                                 [&, quantity](std::size_t row) {
                                     return run.reported(quantity, traces.at(row / length, row % length, quantity));
                                 },
                                 {}});
    }
    write_points(file, table, job);
}

}  // namespace bsps
