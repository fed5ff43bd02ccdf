#include "core/geo/grid.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace bsps {

Extent Extent::of(std::span<const double> x, std::span<const double> y) {
    Extent extent;
    for (std::size_t i = 0; i < x.size(); ++i) extent.include(x[i], y[i]);
    return extent;
}

void Extent::include(double x, double y) {
    if (std::isfinite(x) && std::isfinite(y))
        *this = {std::min(west, x), std::min(south, y), std::max(east, x), std::max(north, y)};
}

Grid Grid::covering(const Extent& extent, double cell) {
    if (!(cell > 0) || !std::isfinite(cell)) throw UsageError("The cell size must be a positive number.");
    if (extent.empty()) throw UsageError("The extent must run from west to east and from south to north.");
    const double columns = std::max(1.0, std::ceil(extent.width() / cell - 1e-9));
    const double rows = std::max(1.0, std::ceil(extent.height() / cell - 1e-9));
    if (!(columns * rows <= limits::raster_cells)) {
        refuse(
            "Cells of size {} would make a raster of {} by {}, and the limit is {}. Choose larger cells; their size is "
            "in the units of the CRS.",
            cell, readable(columns, 9), readable(rows, 9), counted(limits::raster_cells, "{} cell", "{} cells"));
    }
    return {extent.west, extent.north, cell, cell, static_cast<std::size_t>(columns), static_cast<std::size_t>(rows)};
}

std::vector<Tile> Grid::tiles() const {
    std::vector<Tile> result;
    for (std::size_t row = 0; row < rows; row += tile_side) {
        for (std::size_t column = 0; column < columns; column += tile_side) {
            result.push_back({column, row, std::min(tile_side, columns - column), std::min(tile_side, rows - row)});
        }
    }
    return result;
}

void Grid::centres(const Tile& tile, std::vector<double>& xs, std::vector<double>& ys) const {
    xs.resize(tile.size());
    ys.resize(tile.size());
    for (std::size_t i = 0; i < tile.size(); ++i) {
        xs[i] = x(tile.column + i % tile.columns);
        ys[i] = y(tile.row + i / tile.columns);
    }
}

void unwrap_longitudes(std::span<double> longitudes) {
    const auto from = [](double start, double longitude) {
        return longitude - 360 * std::floor((longitude - start) / 360);
    };
    Extent as_given;
    Extent atlantic;
    Extent pacific;
    for (const double longitude : longitudes) {
        as_given.include(longitude, 0);
        atlantic.include(from(-180, longitude), 0);
        pacific.include(from(0, longitude), 0);
    }
    if (as_given.width() < std::min(atlantic.width(), pacific.width()) + 90) return;
    for (double& longitude : longitudes) longitude = from(pacific.width() < atlantic.width() ? 0 : -180, longitude);
}

}  // namespace bsps
