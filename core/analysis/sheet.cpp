#include "core/analysis/sheet.h"

#include "core/analysis/raster_output.h"
#include "core/analysis/typical.h"
#include "core/base/text.h"
#include "core/intake/outline.h"
#include "core/io/raster/cube_writer.h"
#include "core/settings/candidate_text.h"

namespace bsps {
namespace {

constexpr double default_cells_across = 800;
constexpr std::size_t sampled_values = 20'000;

/// Cell edges fall on multiples of the cell size, so that rasters of one area line up.
Grid snapped(const Extent& extent, double cell) {
    if (!(cell > 0)) throw UsageError("The cell size must be a positive number.");
    return Grid::covering({std::floor(extent.west / cell) * cell, std::floor(extent.south / cell) * cell,
                           extent.east + cell / 2, (std::floor(extent.north / cell) + 1) * cell},
                          cell);
}

/// With no place twice, and no row beyond a pole.
Grid within_the_globe(Grid grid) {
    const auto whole_cells = [&](double length) {
        return static_cast<std::size_t>(std::max(std::floor(length / grid.cell_width + 1e-9), 1.0));
    };
    if (grid.columns > whole_cells(360)) {
        grid.west = grid.extent().east > 270 ? 0 : -180;
        grid.columns = whole_cells(360);
    }
    const double south = std::max(grid.extent().south, -90.0);
    grid.north = std::min(grid.north, 90.0);
    grid.rows = whole_cells(grid.north - south);
    return grid;
}

double cell_for(const Extent& extent) {
    return round_down(1.5 * extent.longer_side() / default_cells_across);
}

}  // namespace

Sheet::Sheet(const Run& run, const RasterLayout& layout) : crs(run.data->crs) {
    if (!layout.like.empty()) {
        const Attachment source = file_of(layout.like);
        const RasterSource model(first_file_in(source.path), source.layer);
        grid = model.grid();
        if (model.crs().on_earth) crs = model.crs();
    }
    outline = layout.boundary.empty()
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
        if (crs.geographic && !layout.extent) grid = within_the_globe(grid);
    }
}

std::shared_ptr<const Footprint> Sheet::footprint(const Run& run) const {
    const MapSpace space = MapSpace::of(*run.data, outline.get(), outline_margin * run.predictor->kriger().reach());
    const Grid probes = Grid::covering(grid.extent(), grid.extent().longer_side() / 50);
    std::vector<double> x;
    std::vector<double> y;
    probes.centres(probes.whole(), x, y);
    Transform(crs, space.crs).apply(x, y);
    x.insert(x.end(), {space.extent.west, space.extent.east});
    y.insert(y.end(), {space.extent.south, space.extent.north});
    const Extent both = Extent::of(x, y);
    return std::make_shared<Footprint>(run, space, both.grown(both.longer_side() / 20));
}

Notices Sheet::confine(CellReader& reader, const Run& run, Cut cut) const {
    if (boundary) reader.clip_to(*boundary);
    Notices told = warnings();
    if (boundary && (cut.clip == Clip::automatic || cut.clip == Clip::none)) return told;
    const std::shared_ptr<const Footprint> own = footprint(run);
    reader.cut_to(std::make_shared<Stencil>(own, cut, crs));
    add_once(told, own->notices(cut.clip));
    return told;
}

std::vector<float> Sheet::write(const StagedFile& file, CellReader& reader, const Columns& columns,
                                const Results& example, std::optional<double> threshold, const Job& job) const {
    check_raster_format(file.path());
    const DateRange& range = reader.range();
    const CubeDates dates{range.axis, range.dates, range.is_summed() ? name_of(range.summing) : ""};
    std::vector<OutputColumn> bands = columns(example);
    bands.front().fixed = fixed_text(reader.fixed());
    bands.front().date = range.text();

    std::vector<float> sample;
    const std::size_t from_each = sampled_values / (grid.tiles().size() * dates.slices()) + 1;
    const auto values_of = [&](const Cells& cells) {
        std::vector<float> values = band_values(columns(cells.results), cells.data.rows());
        const Rows filled = cells.data.usable_rows();
        for (const std::size_t k : spread_indices(filled.size(), from_each)) sample.push_back(values[filled[k]]);
        return values;
    };
    const SliceSource slice_of = [&](std::size_t slice, const Tile& tile, const Job& own) {
        if (!range.dates.empty()) reader.set_date(range.dates[slice]);
        return values_of(reader.read_range(grid, tile, threshold, own));
    };
    const std::vector<Job> of_tiles =
        job.renamed("Computing the raster").parts(range.is_summed() ? grid.tiles().size() : 0);
    std::size_t summed = 0;
    const TileSource tile_of = [&](const Tile& tile) -> TileWork {
        if (range.is_summed()) return [values = slice_of(0, tile, of_tiles[summed++])] { return values; };
        return [&, cells = reader.gather(grid, tile, job)]() mutable {
            return values_of(reader.predict(std::move(cells), job));
        };
    };
    if (extension_of(file.path()) == ".nc") {
        write_netcdf(file, grid, crs, dates, bands, slice_of, job);
    } else if (dates.slices() > 1) {
        write_dated_bands(file, grid, crs, dates, bands.front(), slice_of, job);
    } else {
        write_raster(file, grid, crs, bands, tile_of, job);
    }
    return sample;
}

}  // namespace bsps
