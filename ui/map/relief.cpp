#include "ui/map/relief.h"

#include "core/analysis/cells.h"

namespace bsps::ui {
namespace {

constexpr double most_relief_cells_across = 1400;
/// Faint enough that a class's colour can still be matched with the legend.
constexpr double deepest_shadow = 70;
constexpr double brightest_light = 60;

}  // namespace

Picture shaded_relief(const std::string& path, const MapSpace& space, const Job& job) {
    const RasterSource raster(path);
    const Transform to_raster(space.crs, raster.crs().on_earth ? raster.crs() : space.data_crs);
    const Extent extent = space.extent.grown(space.extent.longer_side() / 2);
    // Cells finer than the raster's own would show its steps as cliffs.
    const Grid grid = Grid::covering(
        extent, std::fmax(extent.longer_side() / most_relief_cells_across, cell_seen_from(extent, to_raster, raster)));
    std::vector<double> x;
    std::vector<double> y;
    grid.centres(grid.whole(), x, y);
    to_raster.apply(x, y);
    const std::vector<double> heights = raster.sample(x, y, job.quiet(), {0}).columns.front().numbers;

    // The rise towards the lower right, which faces the light.
    std::vector<double> rises(heights.size(), missing);
    std::vector<double> sizes;
    for (std::size_t row = 1; row + 1 < grid.rows; ++row) {
        for (std::size_t cell = row * grid.columns + 1; cell + 1 < (row + 1) * grid.columns; ++cell) {
            rises[cell] =
                heights[cell + 1] - heights[cell - 1] + heights[cell + grid.columns] - heights[cell - grid.columns];
            if (std::abs(rises[cell]) > 0) sizes.push_back(std::abs(rises[cell]));
        }
    }
    if (sizes.empty())
        refuse("{} has no slopes on this map. Check that it holds elevations, and has the right CRS.", path);
    const double steep = quantile(sizes, 0.95);
    QImage image(grid.columns, grid.rows, QImage::Format_ARGB32);
    for (std::size_t cell = 0; cell < rises.size(); ++cell) {
        const double light = std::isnan(rises[cell]) ? 0 : std::tanh(rises[cell] / steep);
        image.setPixel(cell % grid.columns, cell / grid.columns,
                       light > 0 ? qRgba(255, 255, 255, qRound(brightest_light * light))
                                 : qRgba(0, 0, 0, qRound(-deepest_shadow * light)));
    }
    return {image, grid.extent()};
}

}  // namespace bsps::ui
