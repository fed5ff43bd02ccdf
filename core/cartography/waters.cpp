#include "core/cartography/waters.h"

#include "core/cartography/paths.h"
#include "core/io/files.h"
#include "core/io/reader.h"

namespace bsps {
namespace {

constexpr double water_probes_across = 40;
constexpr double least_open_probes = 2;

/// Names water by a table of circles, each about a point of open water, the smaller waters first.
class WaterNames {
public:
    WaterNames(const MapSpace& space, const RingIndex& land, double step) : land_(land), step_(step) {
        x_ = table().column("longitude").numbers;
        y_ = table().column("latitude").numbers;
        centres_ = Locator(Crs::longitude_latitude()).places(x_, y_);
        Transform(Crs::longitude_latitude(), space.crs).apply(x_, y_);
    }

    /// Of the first circle that holds a place, unless land lies towards its centre, as it does from a lake or a bay
    /// that has a name of its own. Empty if there is none.
    std::string at(const Point& place, double x, double y) const {
        const std::vector<double>& radii = table().column("radius_km").numbers;
        for (std::size_t row = 0; row < centres_.size(); ++row) {
            if (distance(place, centres_[row]) < 1000 * radii[row])
                return is_in_sight(x, y, row) ? std::string(table().column("name").text(row)) : "";
        }
        return {};
    }

private:
    static const Table& table() {
        static const Table waters = read_table(bundled_path("context/waters.csv").string(), {.encoding = "UTF-8"});
        return waters;
    }

    bool is_in_sight(double x, double y, std::size_t row) const {
        const double steps = std::hypot(x_[row] - x, y_[row] - y) / step_;
        for (int k = 1; k < steps && k < 3 * water_probes_across; ++k) {
            if (land_.contains(std::lerp(x, x_[row], k / steps), std::lerp(y, y_[row], k / steps))) return false;
        }
        return !std::isnan(steps);
    }

    const RingIndex& land_;
    double step_;
    std::vector<double> x_;
    std::vector<double> y_;
    std::vector<Point> centres_;
};

}  // namespace

std::vector<Place> named_waters(const MapSpace& space, const Ground& ground) {
    if (ground.edge.x.empty()) return {};
    const Extent& extent = space.extent;
    const Grid probes = Grid::covering(extent, extent.longer_side() / water_probes_across);
    std::vector<double> x;
    std::vector<double> y;
    probes.centres(probes.whole(), x, y);
    const RingIndex land(ground.land);
    Rows dry = indices(x.size());
    std::erase_if(dry, [&](std::size_t k) { return !land.contains(x[k], y[k]); });
    const std::vector<Point> places = Locator(space.crs).places(x, y);
    const WaterNames names(space, land, probes.cell_width);

    std::vector<Place> waters;
    for (std::size_t k = 0; k < x.size(); ++k) {
        // A name is wide and flat, so it needs more room to its sides.
        double room =
            std::min({x[k] - extent.west, extent.east - x[k], 2 * (y[k] - extent.south), 2 * (extent.north - y[k])});
        for (const std::size_t other : dry) room = std::min(room, std::hypot(x[other] - x[k], 2 * (y[other] - y[k])));
        if (room < least_open_probes * probes.cell_width) continue;
        if (std::string name = names.at(places[k], x[k], y[k]); !name.empty())
            waters.push_back({Place::Kind::water, std::move(name), x[k], y[k], 2 * room});
    }
    std::ranges::stable_sort(waters, std::greater(), &Place::span);
    std::vector<Place> widest;
    for (const Place& water : waters) {
        if (std::ranges::count(widest, water.name, &Place::name) == 0) widest.push_back(water);
    }
    return widest;
}

}  // namespace bsps
