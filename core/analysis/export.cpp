#include "core/analysis/export.h"

#include "core/analysis/raster_output.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/io/boundary.h"
#include "core/project/result_table.h"

namespace bsps {
namespace {

constexpr double default_cells_across = 800;

Extent data_extent(const Run& run, const Crs& crs) {
    std::vector<double> x = run.data->x;
    std::vector<double> y = run.data->y;
    Transform(run.data->crs, crs).apply(x, y);
    if (crs.geographic) unwrap_longitudes(x);
    return Extent::of(x, y);
}

/// Cell edges fall on multiples of the cell size, so that rasters of one area line up.
Grid snapped(const Extent& extent, double cell) {
    if (!(cell > 0)) throw UsageError("The cell size must be a positive number.");
    return Grid::covering({std::floor(extent.west / cell) * cell, std::floor(extent.south / cell) * cell,
                           extent.east + cell / 2, (std::floor(extent.north / cell) + 1) * cell},
                          cell);
}

double cell_for(const Extent& extent) {
    return round_down(1.5 * extent.longer_side() / default_cells_across);
}

}  // namespace

void check_export(const std::string& path, bool overwrite, const std::vector<std::string>& inputs) {
    check_output(path, overwrite, inputs);
    const std::string extension = extension_of(path);
    const auto beside = [&](const char* other) { return std::filesystem::path(path).replace_extension(other); };
    if (extension == ".shp") {
        for (const char* part : {".dbf", ".shx", ".prj", ".cpg"}) check_output(beside(part), overwrite, inputs);
    }
    // A style left behind by a raster that was deleted is no reason to refuse, but the user's own style is.
    if (extension == ".tif" || extension == ".tiff")
        check_output(beside(".qml"), overwrite || is_our_style(beside(".qml")), inputs);
}

Notices export_points(const Run& run, const StagedFile& file, std::optional<double> threshold, const Job& job) {
    return write_points(file, result_table(run, threshold), job);
}

Notices export_weights(const Run& run, const StagedFile& file, const RasterLayout& layout, const Job& job) {
    Crs crs = run.data->crs;
    Grid grid;
    if (!layout.like.empty()) {
        const RasterSource model(layout.like);
        grid = model.grid();
        if (model.crs().on_earth) crs = model.crs();
    }
    const Extent data = data_extent(run, crs);
    std::optional<Boundary> boundary;
    if (!layout.boundary.empty()) boundary.emplace(layout.boundary, layout.boundary_layer, crs, data);
    if (layout.like.empty()) {
        const Extent extent = boundary ? boundary->extent() : data.grown(data.longer_side() / 50);
        const double cell = layout.cell.value_or(
            !boundary && !layout.extent ? cell_for(data) : cell_for(layout.extent.value_or(extent)));
        grid = layout.extent ? Grid::covering(*layout.extent, cell) : snapped(extent, cell);
    }
    CellReader reader(run, crs);
    const auto columns = [&](const Results& results) { return surface_columns(run.data->names, results); };
    write_cells(
        file, grid, crs, columns(run.results),
        [&](const Tile& tile) {
            const Cells cells = reader.read(grid, tile, !boundary, job);
            std::vector<float> values = band_values(columns(cells.results), tile.size());
            if (!boundary) return values;
            const std::vector<std::uint8_t> inside = boundary->mask(grid, tile);
            for (std::size_t i = 0; i < values.size(); ++i) {
                if (inside[i % inside.size()] == 0) values[i] = static_cast<float>(missing);
            }
            return values;
        },
        job);
    write_style(file, run, {.layer = "weight"}, 3);
    return boundary ? boundary->warnings() : Notices();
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
