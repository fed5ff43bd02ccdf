#include "core/cartography/waters.h"

#include "core/cartography/paths.h"
#include "core/io/files.h"
#include "core/io/reader.h"

namespace bsps {
namespace {

constexpr double water_probes_across = 40;
constexpr double least_open_probes = 2;
constexpr std::size_t most_tries_for_a_circle = 60;

/// Circles, each about a point of open water, with the smaller waters first.
const Table& water_circles() {
    static const Table circles = read_table(bundled_path("context/waters.csv").string(), {.encoding = "UTF-8"});
    return circles;
}

/// Points of water with no name yet, those with the most room first.
std::vector<Place> open_water(const Extent& extent, const Ground& ground) {
    const Grid probes = Grid::covering(extent, extent.longer_side() / water_probes_across);
    std::vector<double> x;
    std::vector<double> y;
    probes.centres(probes.whole(), x, y);
    const RingIndex land(ground.land);
    Rows dry = indices(x.size());
    std::erase_if(dry, [&](std::size_t k) { return !land.contains(x[k], y[k]); });
    std::vector<Place> open;
    for (std::size_t k = 0; k < x.size(); ++k) {
        // A name is wide and flat, so it needs more room to its sides.
        double room =
            std::min({x[k] - extent.west, extent.east - x[k], 2 * (y[k] - extent.south), 2 * (extent.north - y[k])});
        for (const std::size_t other : dry) room = std::min(room, std::hypot(x[other] - x[k], 2 * (y[other] - y[k])));
        if (room >= least_open_probes * probes.cell_width)
            open.push_back({Place::Kind::water, "", x[k], y[k], 2 * room});
    }
    std::ranges::stable_sort(open, std::greater(), &Place::span);
    return open;
}

/// Whether the straight way from a place to a point crosses a coast, be it only a dyke's.
bool crosses_coast(const Place& from, double x, double y, const Ground& ground) {
    const double east = x - from.x;
    const double north = y - from.y;
    for (const Path& coast : ground.coasts) {
        const auto aside = [&](std::size_t i) { return east * (coast.y[i] - from.y) - north * (coast.x[i] - from.x); };
        const auto along = [&](std::size_t i) { return east * (coast.x[i] - from.x) + north * (coast.y[i] - from.y); };
        for (std::size_t i = 1; i < coast.x.size(); ++i) {
            if ((aside(i - 1) < 0) == (aside(i) < 0)) continue;
            const double at = std::lerp(along(i - 1), along(i), aside(i - 1) / (aside(i - 1) - aside(i)));
            if (at > 0 && at < square(east) + square(north)) return true;
        }
    }
    return false;
}

}  // namespace

/// Water takes the name of the first circle that holds it, unless land lies towards that circle's centre, as it does
/// from a lake or a bay that has a name of its own.
std::vector<Place> named_waters(const MapSpace& space, const Ground& ground) {
    if (ground.edge.x.empty()) return {};
    const Table& circles = water_circles();
    const std::vector<double>& radii = circles.column("radius_km").numbers;
    std::vector<double> x = circles.column("longitude").numbers;
    std::vector<double> y = circles.column("latitude").numbers;
    const std::vector<Point> centres = Locator(Crs::longitude_latitude()).places(x, y);
    Transform(Crs::longitude_latitude(), space.crs).apply(x, y);

    const Locator locator(space.crs);
    Rows tries(circles.rows());
    std::vector<Place> waters;
    for (Place& water : open_water(space.extent, ground)) {
        const Point place = locator.places({water.x}, {water.y}).front();
        std::size_t row = 0;
        while (row < centres.size() && !(distance(place, centres[row]) < 1000 * radii[row])) ++row;
        if (row == centres.size() || std::isnan(x[row])) continue;
        water.name = circles.column("name").text(row);
        if (std::ranges::count(waters, water.name, &Place::name) > 0 || ++tries[row] > most_tries_for_a_circle)
            continue;
        if (!crosses_coast(water, x[row], y[row], ground)) waters.push_back(water);
    }
    return waters;
}

}  // namespace bsps
