#include "core/analysis/sheet.h"

#include "core/analysis/raster_output.h"
#include "core/analysis/typical.h"
#include "core/base/text.h"
#include "core/intake/outline.h"
#include "core/settings/candidate_text.h"

namespace bsps {
namespace {

constexpr double default_cells_across = 800;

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

Sheet::Sheet(const Run& run, const RasterLayout& layout) : crs(run.data->crs) {
    if (!layout.like.empty()) {
        const Attachment source = file_of(layout.like);
        const RasterSource model(source.path, source.layer);
        grid = model.grid();
        if (model.crs().on_earth) crs = model.crs();
    }
    const std::shared_ptr<const Shapes> outline =
        layout.boundary.empty()
            ? run.recipe.outline
            : read_outline({.boundary = layout.boundary, .boundary_layer = layout.boundary_layer}, run.data->crs);
    if (!layout.like.empty() && !outline) return;
    const Extent data = extent_in(crs, *run.data);
    if (outline) boundary.emplace(*outline, crs, data);
    if (layout.like.empty()) {
        const Extent extent = boundary ? boundary->extent() : data.grown(data.longer_side() / 50);
        const double cell = layout.cell.value_or(
            !boundary && !layout.extent ? cell_for(data) : cell_for(layout.extent.value_or(extent)));
        grid = layout.extent ? Grid::covering(*layout.extent, cell) : snapped(extent, cell);
    }
}

bool Sheet::write(const StagedFile& file, CellReader& reader, bool near_only,
                  const std::function<std::vector<OutputColumn>(const Results&)>& columns, const Results& example,
                  const Job& job) const {
    bool any = false;
    if (boundary) reader.clip_to(*boundary);
    const auto read = [&](const Tile& tile) -> TileWork {
        Dataset cells = reader.gather(grid, tile, near_only, job);
        any = any || !cells.usable_rows().empty();
        return [&, size = tile.size(), cells = std::move(cells)]() mutable {
            return band_values(columns(reader.predict(std::move(cells), job).results), size);
        };
    };
    check_raster_format(file.path());
    std::vector<OutputColumn> bands = columns(example);
    bands.front().fixed = fixed_text(reader.fixed());
    write_raster(file, grid, crs, bands, read, job);
    return any;
}

}  // namespace bsps
