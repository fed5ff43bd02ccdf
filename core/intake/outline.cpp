#include "core/intake/outline.h"

#include <algorithm>
#include <filesystem>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/data/study_area.h"
#include "core/io/vector/boundary.h"

namespace bsps {

std::shared_ptr<const Shapes> read_outline(const Settings& settings, const Crs& crs) {
    const std::string& source = settings.boundary;
    if (source.empty()) return nullptr;
    if (is_written_polygon(source)) return std::make_shared<Shapes>(written_polygon(source, crs));
    std::error_code ignored;
    if (settings.outline && settings.outline->path == source && !std::filesystem::exists(source, ignored))
        return settings.outline;
    return std::make_shared<Shapes>(read_shapes(source, settings.boundary_layer));
}

Extent extent_in(const Crs& crs, const Dataset& data) {
    std::vector<double> x = data.x;
    std::vector<double> y = data.y;
    for (const std::size_t row : data.outlying_rows) x[row] = y[row] = missing;
    Transform(data.crs, crs).apply(x, y);
    if (crs.geographic) unwrap_longitudes(x);
    return Extent::of(x, y);
}

void add_study_area(const Settings& settings, Recipe& recipe, Dataset& data) {
    recipe.outline = read_outline(settings, data.crs);
    if (!recipe.outline) return;
    const Extent of_rows = extent_in(data.crs, data);
    const Boundary boundary(*recipe.outline, data.crs, of_rows);
    add_once(data.warnings, boundary.warnings());
    const Extent& extent = boundary.extent();
    const std::string_view name = truncated(settings.boundary, 200);
    if (!(extent.width() > 0 && extent.height() > 0)) refuse("The study area {} encloses no ground.", name);
    const Grid grid = Grid::covering(extent, extent.longer_side() / 1024);
    const std::vector<std::uint8_t> mask = boundary.mask(grid, grid.whole());
    data.area_cells = sample_cells(data.crs, extent, [&](double x, double y, const Point&) {
        const auto column = static_cast<std::size_t>((x - grid.west) / grid.cell_width);
        const auto row = static_cast<std::size_t>((grid.north - y) / grid.cell_height);
        return column < grid.columns && row < grid.rows && mask[row * grid.columns + column] != 0;
    });
    if (data.area_cells.empty()) refuse("The study area {} encloses no ground.", name);
    if (extent.west > of_rows.east || extent.east < of_rows.west || extent.south > of_rows.north ||
        extent.north < of_rows.south)
        notify(data.warnings, Warning::far_from_data, "No row lies in the study area {}. Check its CRS.", name);
}

}  // namespace bsps
