#include "core/analysis/area_cells.h"

#include <Eigen/Geometry>

#include "core/analysis/predict.h"
#include "core/analysis/typical.h"

namespace bsps {
namespace {

/// The cells of `lattice`, carried on beyond its edges, that cover an extent.
Grid cells_over(const Extent& extent, Grid lattice) {
    lattice.west += std::floor((extent.west - lattice.west) / lattice.cell_width) * lattice.cell_width;
    lattice.north += std::ceil((extent.north - lattice.north) / lattice.cell_height) * lattice.cell_height;
    Grid::covering(extent, std::sqrt(lattice.cell_width * lattice.cell_height));  // refuses too many
    lattice.columns = static_cast<std::size_t>(std::ceil((extent.east - lattice.west) / lattice.cell_width));
    lattice.rows = static_cast<std::size_t>(std::ceil((lattice.north - extent.south) / lattice.cell_height));
    return lattice;
}

/// About so many cells that fill an extent exactly, so that those of a rectangle add up to its area.
Grid cells_filling(const Extent& extent, double cells) {
    Grid grid = Grid::covering(extent, std::sqrt(extent.width() * extent.height() / cells));
    grid.cell_width = extent.width() / grid.columns;
    grid.cell_height = extent.height() / grid.rows;
    return grid;
}

}  // namespace

Extent extent_of(const std::vector<Path>& rings) {
    Extent extent;
    for (const Path& ring : rings) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) extent.include(ring.x[i], ring.y[i]);
    }
    return extent;
}

RasterInputs inputs_with(const Run& run, const std::vector<std::string>& fixed, const When& when) {
    RasterInputs inputs = default_inputs(run);
    for (const std::string& text : fixed) inputs.fixed.insert(fixed_value(text));
    inputs.when = when;
    return inputs;
}

AreaCells::AreaCells(const Run& run, const RasterInputs& inputs, std::optional<double> cell, bool like_rasters)
    : run_(run),
      layout_{.cell = cell, .like = cell || !like_rasters ? "" : first_raster(run, inputs)},
      cut_(cut_for(run, inputs, layout_)),
      sheet_(run, layout_),
      reader_(run, sheet_.crs, inputs),
      transform_(run.data->crs, sheet_.crs),
      locator_(sheet_.crs) {}

bool AreaCells::move_to(const std::vector<Path>& outline, double cells) {
    std::vector<Path> rings = outline;
    for (Path& ring : rings) transform_.apply(ring.x, ring.y);
    Extent extent = extent_of(rings);
    if (outline.empty()) {
        extent = sheet_.boundary ? sheet_.boundary->extent() : sheet_.grid.extent();
        of_edges_ = sheet_.confine(reader_, run_, cut_);
    }
    if (!(extent.width() > 0 && extent.height() > 0)) return false;
    grid_ = layout_.cell || !layout_.like.empty() ? cells_over(extent, sheet_.grid) : cells_filling(extent, cells);
    outline_ = outline.empty() ? std::nullopt : std::optional<Rings>(rings);
    return true;
}

void AreaCells::thin_to(double cells) {
    // With an odd step, the centre of a large cell is that of a small one.
    const auto half = static_cast<std::size_t>(std::max(std::sqrt(grid_.whole().size() / cells) - 1, 0.0) / 2);
    const std::size_t step = 2 * half + 1;
    grid_.cell_width *= step;
    grid_.cell_height *= step;
    grid_.columns = (grid_.columns + step - 1) / step;
    grid_.rows = (grid_.rows + step - 1) / step;
}

void AreaCells::read(const Take& take, double done, double passes, const Job& job) {
    const std::vector<Tile> tiles = grid_.tiles();
    for (const Tile& tile : tiles) {
        job.report("", (done + static_cast<double>(&tile - tiles.data()) / tiles.size()) / passes);
        Dataset data = reader_.gather(grid_, tile, job.quiet());
        for (const std::size_t cell : data.usable_rows()) {
            if (outline_ && !outline_->contain(data.x[cell], data.y[cell])) data.roles[cell] = Role::skipped;
        }
        const Cells cells = reader_.predict(std::move(data), job);
        const Rows inside = cells.data.usable_rows();
        take(cells, inside, true_areas(tile, inside));
    }
}

/// Half the cross product of a cell's diagonals, with its corners on the ellipsoid.
std::vector<double> AreaCells::true_areas(const Tile& tile, const Rows& cells) const {
    std::vector<double> x;
    std::vector<double> y;
    for (std::size_t row = 0; row <= tile.rows && !cells.empty(); ++row) {
        const double north = grid_.north - (tile.row + row) * grid_.cell_height;
        for (std::size_t column = 0; column <= tile.columns; ++column) {
            x.push_back(grid_.west + (tile.column + column) * grid_.cell_width);
            y.push_back(sheet_.crs.geographic ? std::clamp(north, -90.0, 90.0) : north);
        }
    }
    const std::vector<Point> corners = locator_.places(std::move(x), std::move(y));
    const auto corner = [&](std::size_t k) { return Eigen::Vector3d(corners[k].data()); };
    std::vector<double> areas;
    areas.reserve(cells.size());
    for (const std::size_t cell : cells) {
        const std::size_t north_west = cell + cell / tile.columns;
        const std::size_t south_west = north_west + tile.columns + 1;
        const Eigen::Vector3d falling = corner(south_west + 1) - corner(north_west);
        const Eigen::Vector3d rising = corner(north_west + 1) - corner(south_west);
        // A corner can lie off the globe, at the rim of a projection.
        areas.push_back(std::fmax(falling.cross(rising).norm() / 2, 0));
    }
    return areas;
}

Notices AreaCells::warnings() const {
    Notices all = reader_.warnings();
    add_once(all, of_edges_);
    return all;
}

}  // namespace bsps
