#include "core/cartography/data_outline.h"

#include "core/base/parallel.h"
#include "core/cartography/contours.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr double cells_in_reach = 5;
constexpr double most_cells_across = 500;
/// Each adds half a squared cell to the variance of the blur.
constexpr int smoothing_passes = 4;

std::vector<Point> places_of(const Grid& grid, const Crs& crs, const Crs& of_data) {
    std::vector<double> x;
    std::vector<double> y;
    grid.centres(grid.whole(), x, y);
    Transform(crs, of_data).apply(x, y);
    return Locator(of_data).places(std::move(x), std::move(y));
}

/// The cells beyond `radius` that touch one within it.
Rows rim_of(const Grid& grid, const std::vector<double>& distances, double radius) {
    Rows rim = indices(distances.size());
    const auto is_within = [&](std::size_t cell) { return cell < distances.size() && distances[cell] <= radius; };
    std::erase_if(rim, [&](std::size_t cell) {
        const std::array beside{cell - 1, cell + 1, cell - grid.columns, cell + grid.columns};
        return !(distances[cell] > radius) || std::ranges::none_of(beside, is_within);
    });
    return rim;
}

}  // namespace

DataOutline::DataOutline(const Run& run, const MapSpace& space) {
    const Kriger& kriger = run.predictor->kriger();
    const double side = space.extent.longer_side();
    // Sites in tight clusters far apart would need too fine a grid, and get a wider margin instead.
    const double reach_on_map = std::fmax(space.map_units(kriger.reach()), cells_in_reach * side / most_cells_across);
    const double reach = reach_on_map / space.map_units(1);
    const double radius = outline_disc * reach;
    grid_ = Grid::covering(space.extent.grown(outline_disc * reach_on_map + reach_on_map / 2),
                           std::min(reach_on_map / cells_in_reach, std::max(side / 100, reach_on_map / 20)));

    const std::vector<Point> places = places_of(grid_, space.crs, space.data_crs);
    std::vector<double> distances(places.size(), missing);
    parallel_blocks(places.size(), 2048, [&](std::size_t begin, std::size_t end) {
        for (std::size_t cell = begin; cell < end; ++cell) {
            if (!std::isnan(places[cell][0])) distances[cell] = kriger.distance_to_data(places[cell]);
        }
    });

    // A disc about a cell of the rim touches the nearest site. The closing is what no such disc covers.
    const Rows rim = rim_of(grid_, distances, radius);
    const std::vector<Point> rim_places = select(places, rim);
    std::optional<PointIndex> rim_index;
    if (!rim.empty()) rim_index.emplace(rim_places);
    const double margin = outline_margin * reach;
    depth_.assign(places.size(), static_cast<float>(missing));
    parallel_blocks(places.size(), 2048, [&](std::size_t begin, std::size_t end) {
        for (std::size_t cell = begin; cell < end; ++cell) {
            if (std::isnan(distances[cell])) continue;
            double depth = distances[cell] > radius ? margin - distances[cell] : margin;
            if (distances[cell] <= radius && rim_index) {
                const auto [nearest, gap] = rim_index->closest(places[cell]);
                depth = std::max(gap - distances[rim[nearest]], -distances[cell]) + margin;
            }
            depth_[cell] = depth / reach;
        }
    });
    for (int pass = 0; pass < smoothing_passes; ++pass) depth_ = smoothed(grid_, depth_);

    for (std::size_t cell = 0; cell < depth_.size(); ++cell) {
        if (depth_[cell] >= 0) extent_.include(grid_.x(cell % grid_.columns), grid_.y(cell / grid_.columns));
    }
    extent_ = extent_.empty() ? space.extent : extent_.grown(grid_.cell_width);
}

bool DataOutline::contains(double x, double y) const {
    const double column = (x - grid_.west) / grid_.cell_width - 0.5;
    const double row = (grid_.north - y) / grid_.cell_height - 0.5;
    if (!(column >= 0 && row >= 0 && column < grid_.columns - 1 && row < grid_.rows - 1)) return false;
    const std::size_t corner = static_cast<std::size_t>(row) * grid_.columns + static_cast<std::size_t>(column);
    const double east = column - std::floor(column);
    const double south = row - std::floor(row);
    // Bilinear, over those corners that are on the Earth.
    double depth = 0;
    for (const auto& [cell, weight] : {std::pair(corner, (1 - east) * (1 - south)),
                                       {corner + 1, east * (1 - south)},
                                       {corner + grid_.columns, (1 - east) * south},
                                       {corner + grid_.columns + 1, east * south}}) {
        if (!std::isnan(depth_[cell])) depth += weight * depth_[cell];
    }
    return depth > 0;
}

}  // namespace bsps
