#include "core/data/study_area.h"

#include <algorithm>

#include "core/spatial/point_index.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t most_map_places = 1000;

}  // namespace

std::vector<std::size_t> rows_to_predict(const Dataset& data) {
    std::vector<std::size_t> rows = data.rows_with(Role::fresh);
    std::erase_if(rows, [&](std::size_t row) { return std::ranges::count(data.outlying_rows, row) > 0; });
    return rows;
}

std::vector<Point> sample_cells(const Crs& crs, const Extent& extent, const CellTest& inside) {
    if (!(extent.longer_side() > 0)) return {};
    const Locator locator(crs);
    std::vector<Point> cells;
    // A thin area needs a finer grid.
    for (std::size_t across = 32; across <= 512 && cells.size() < most_map_places / 2; across *= 2) {
        const Grid grid = Grid::covering(extent, extent.longer_side() / across);
        std::vector<double> x;
        std::vector<double> y;
        grid.centres(grid.whole(), x, y);
        const std::vector<Point> places = locator.places(x, y);
        cells.clear();
        for (std::size_t cell = 0; cell < places.size(); ++cell) {
            if (!std::isnan(places[cell][0]) && inside(x[cell], y[cell], places[cell])) cells.push_back(places[cell]);
        }
    }
    return select(cells, select(z_curve_order(cells), spread_indices(cells.size(), most_map_places)));
}

std::vector<Point> study_area_cells(const Dataset& data) {
    if (!data.area_cells.empty()) return data.area_cells;
    std::vector<std::size_t> rows = data.usable_rows();
    std::erase_if(rows, [&](std::size_t row) { return data.roles[row] == Role::fresh; });
    std::vector<Point> sites = distinct_places(select(data.places, rows));
    if (sites.size() < 2) return sites;
    std::vector<double> x = select(data.x, rows);
    if (data.crs.geographic) unwrap_longitudes(x);
    const Extent extent = Extent::of(x, select(data.y, rows));
    const PointIndex index(sites);
    const double reach = reach_of(sites, index);
    std::vector<Point> cells =
        sample_cells(data.crs, extent.grown(extent.longer_side() / 50),
                     [&](double, double, const Point& place) { return index.closest(place).second <= reach; });
    return cells.empty() ? select(sites, spread_indices(sites.size(), most_map_places)) : cells;
}

std::vector<Point> map_places(const Dataset& data) {
    const std::vector<Point> places = select(data.places, rows_to_predict(data));
    if (places.empty()) return study_area_cells(data);
    return select(places, select(z_curve_order(places), spread_indices(places.size(), most_map_places)));
}

}  // namespace bsps
