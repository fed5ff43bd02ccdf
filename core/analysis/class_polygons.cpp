#include "core/analysis/class_polygons.h"

#include "core/analysis/predict.h"
#include "core/base/text.h"
#include "core/cartography/contours.h"
#include "core/cartography/legend.h"

namespace bsps {
namespace {

/// They are all held in memory.
constexpr std::size_t most_contoured_cells = 25'000'000;

std::vector<float> predicted_cells(CellReader& reader, const Grid& grid, const Job& job) {
    std::vector<float> values(grid.whole().size());
    const std::vector<Tile> tiles = grid.tiles();
    for (std::size_t k = 0; k < tiles.size(); ++k) {
        job.report("Computing the raster", 1.0 * k / tiles.size());
        const Tile& tile = tiles[k];
        const Cells cells = reader.read_range(grid, tile, {}, job.quiet());
        for (std::size_t i = 0; i < tile.size(); ++i)
            values[(tile.row + i / tile.columns) * grid.columns + tile.column + i % tile.columns] =
                cells.results.predicted[i];
    }
    return values;
}

/// Outer rings and holes turn opposite ways, so the holes' areas are taken off.
double area_within(const std::vector<Path>& rings) {
    double twice = 0;
    for (const Path& ring : rings) {
        for (std::size_t i = 1; i < ring.x.size(); ++i)
            twice += (ring.x[i] - ring.x[i - 1]) * (ring.y[i] + ring.y[i - 1] - 2 * ring.y.front());
    }
    return std::abs(twice) / 2;
}

}  // namespace

void check_polygon_format(const std::string& path) {
    if (!among(extension_of(path), ".gpkg .geojson .json .shp .fgb .kml"))
        throw UsageError("Classes are written as polygons: end the name in .gpkg, .geojson, .shp, .fgb or .kml.");
}

Notices predict_classes(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, MapView view,
                        const StagedFile& file, const Job& job) {
    check_polygon_format(file.path());
    if (view.breaks.method == Classing::smooth) throw UsageError("A smooth ramp has no classes to write.");
    const Sheet sheet(run, layout);
    if (sheet.grid.whole().size() > most_contoured_cells)
        refuse("Classes can be traced over at most {} cells. Use larger ones (--cell).",
               readable(most_contoured_cells));
    CellReader reader(run, sheet.crs, inputs);
    const DateRange& range = reader.range();
    if (range.dates.size() > 1 && !range.is_summed())
        throw UsageError("Classes are for one map. Choose one date, or the total or mean of several.");
    const Cut cut = cut_for(run, inputs, layout);
    Notices warnings = sheet.confine(reader, run, cut);
    const std::vector<float> values = predicted_cells(reader, sheet.grid, job);
    if (std::ranges::all_of(values, [](float value) { return std::isnan(value); })) refuse_empty_map(layout, cut);

    const Stencil stencil(sheet.footprint(run), cut, sheet.crs);
    const SurfaceEdge edge(sheet.grid, values, std::bind_front(&Stencil::covers, &stencil));
    view.layer = LayerId::prediction;
    const bool by_cells = !range.dates.empty() || !reader.fixed().empty();
    const Legend legend = make_legend(run, view, by_cells ? values : point_values(run, view, job));
    std::vector<double> levels = legend.breaks;
    levels.insert(levels.begin(), -infinity);
    levels.push_back(infinity);

    OutputTable table{.crs = sheet.crs};
    Rows classes;
    for (std::size_t k = 0; k + 1 < levels.size(); ++k) {
        job.check();
        std::vector<Path> rings = rings_between({sheet.grid, values, edge}, levels[k], levels[k + 1]);
        if (rings.empty()) continue;
        classes.push_back(k);
        table.outlines.push_back(std::move(rings));
    }
    table.rows = classes.size();
    table.columns = {{"lower", [&](std::size_t row) { return levels[classes[row]]; }},
                     {"upper", [&](std::size_t row) { return levels[classes[row] + 1]; }},
                     {"label", {}, [&](std::size_t row) { return legend.class_text(classes[row]); }},
                     {"colour", {}, [&](std::size_t row) {
                          return fmt::format("#{:06x}", legend.class_colour(classes[row]) & 0xFFFFFFU);
                      }}};
    if (sheet.crs.metres_per_unit > 0)
        table.columns.push_back({"area", [&](std::size_t row) {
                                     return area_within(table.outlines[row]) * square(sheet.crs.metres_per_unit);
                                 }});
    if (!range.dates.empty()) table.columns.push_back({"date", {}, [&](std::size_t) { return range.text(); }});
    add_once(warnings, reader.warnings());
    add_once(warnings, write_points(file, table, job));
    return warnings;
}

}  // namespace bsps
