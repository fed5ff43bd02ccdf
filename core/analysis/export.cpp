#include "core/analysis/export.h"

#include "core/analysis/raster_output.h"
#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/io/vector_reader.h"
#include "core/project/result_table.h"

namespace bsps {
namespace {

constexpr double default_cells_across = 800;

Extent data_extent(const Run& run) {
    std::vector<double> x = run.data->x;
    if (run.data->crs.geographic) unwrap_longitudes(x);
    return Extent::of(x, run.data->y);
}

std::vector<Path> boundary_rings(const std::string& path, const Crs& crs) {
    Shapes shapes = read_shapes(path);
    std::erase_if(shapes.paths, [](const Path& ring) { return !ring.closed; });
    if (shapes.paths.empty()) refuse("{} holds no polygons to use as a boundary.", path);
    const Transform transform(shapes.crs, crs);
    for (Path& ring : shapes.paths) transform.apply(ring.x, ring.y);
    return std::move(shapes.paths);
}

/// Which cells of a tile have their centres inside any feature, by the even-odd rule within each.
std::vector<bool> inside(const std::vector<Path>& rings, const Grid& grid, const Tile& tile) {
    std::vector<bool> result(tile.size());
    for (std::size_t row = 0; row < tile.rows; ++row) {
        const double y = grid.y(tile.row + row);
        std::vector<std::pair<std::size_t, double>> crossings;
        for (const Path& ring : rings) {
            for (std::size_t i = 1; i < ring.x.size(); ++i) {
                if ((ring.y[i - 1] > y) == (ring.y[i] > y)) continue;
                const double x = std::lerp(ring.x[i - 1], ring.x[i], (y - ring.y[i - 1]) / (ring.y[i] - ring.y[i - 1]));
                if (std::isfinite(x)) crossings.emplace_back(ring.feature, x);
            }
        }
        std::ranges::sort(crossings);
        for (std::size_t k = 0; k + 1 < crossings.size(); k += 2) {
            const auto column = [&](double x) {
                return static_cast<std::size_t>(
                    std::clamp<double>(std::ceil((x - grid.x(tile.column)) / grid.cell_width), 0, tile.columns));
            };
            for (std::size_t c = column(crossings[k].second); c < column(crossings[k + 1].second); ++c)
                result[row * tile.columns + c] = true;
        }
    }
    return result;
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

double default_cell_size(const Run& run) {
    return cell_for(data_extent(run));
}

Notices export_points(const Run& run, const StagedFile& file, std::optional<double> threshold, const Job& job) {
    return write_points(file, result_table(run, threshold), job);
}

void export_weights(const Run& run, const StagedFile& file, const RasterLayout& layout, const Job& job) {
    Crs crs = run.data->crs;
    Grid grid;
    if (!layout.like.empty()) {
        const RasterSource model(layout.like);
        grid = model.grid();
        if (model.crs().on_earth) crs = model.crs();
    }
    const std::vector<Path> rings =
        layout.boundary.empty() ? std::vector<Path>() : boundary_rings(layout.boundary, crs);
    if (layout.like.empty()) {
        Extent extent = rings.empty() ? data_extent(run).grown(data_extent(run).longer_side() / 50) : Extent();
        for (const Path& ring : rings) {
            for (std::size_t i = 0; i < ring.x.size(); ++i) extent.include(ring.x[i], ring.y[i]);
        }
        const double cell = layout.cell.value_or(
            rings.empty() && !layout.extent ? default_cell_size(run) : cell_for(layout.extent.value_or(extent)));
        grid = layout.extent ? Grid::covering(*layout.extent, cell) : snapped(extent, cell);
    }
    CellReader reader(run, crs);
    const auto columns = [&](const Results& results) { return surface_columns(run.data->names, results); };
    write_cells(
        file, grid, crs, columns(run.results),
        [&](const Tile& tile) {
            const Cells cells = reader.read(grid, tile, rings.empty(), job);
            std::vector<float> values = band_values(columns(cells.results), tile.size());
            const std::vector<bool> kept = rings.empty() ? std::vector<bool>() : inside(rings, grid, tile);
            for (std::size_t i = 0; i < values.size() && !kept.empty(); ++i)
                values[i] = kept[i % kept.size()] ? values[i] : static_cast<float>(missing);
            return values;
        },
        job);
    write_style(file, run, {.layer = "weight"}, 3);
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
        const double unit = run.reported(quantity, 1);
        table.columns.push_back(
            {run.quantity_name(quantity),
             [&, quantity, unit](std::size_t row) { return unit * traces.at(row / length, row % length, quantity); },
             {}});
    }
    write_points(file, table, job);
}

}  // namespace bsps
