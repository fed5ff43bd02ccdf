#include "core/cartography/degrees.h"

namespace bsps {
namespace {

/// From the centre, in metres. Much further out, an azimuthal projection reaches its antipode.
constexpr double widest_reach = 5.5e6;
constexpr double probes_across = 40;
constexpr double steps_across = 400;
/// A point on the very edge of a world map could be projected to either side.
constexpr double inside_the_edge = 1e-6;

Extent within_reach(const MapSpace& space, const Extent& extent) {
    const Extent& own = space.extent;
    const double margin = std::max(space.map_units(widest_reach) - own.longer_side() / 2, 0.0);
    const Extent limit = own.grown(margin);
    return {std::clamp(extent.west, limit.west, own.west), std::clamp(extent.south, limit.south, own.south),
            std::clamp(extent.east, own.east, limit.east), std::clamp(extent.north, own.north, limit.north)};
}

Extent whole_turn_about(double longitude, double south, double north) {
    return {longitude - 180 + inside_the_edge, south, longitude + 180 - inside_the_edge, north};
}

/// Most projections of the whole world are.
bool is_cut_at_antimeridian(const MapSpace& space, const Transform& to_map, double latitude) {
    std::array x{179.999, -179.999};
    std::array y{latitude, latitude};
    to_map.apply(x, y);
    return !(std::hypot(x[0] - x[1], y[0] - y[1]) < space.map_units(1e5));
}

Extent degrees_over(const MapSpace& space, const Transform& to_map, const Extent& extent) {
    const Grid probes = Grid::covering(extent, extent.longer_side() / probes_across);
    Path places;
    probes.centres(probes.whole(), places.x, places.y);
    places.x.push_back((space.extent.west + space.extent.east) / 2);
    places.y.push_back((space.extent.south + space.extent.north) / 2);
    Path degrees = places;
    to_map.invert(degrees.x, degrees.y);
    Path back = degrees;
    to_map.apply(back.x, back.y);
    if (std::isnan(degrees.x.back())) return {};
    const double centre = is_cut_at_antimeridian(space, to_map, degrees.y.back()) ? 0 : degrees.x.back();
    Extent box;
    for (std::size_t i = 0; i < places.x.size(); ++i) {
        // Beyond its edge a projection's inverse may give some other place.
        if (std::hypot(back.x[i] - places.x[i], back.y[i] - places.y[i]) < probes.cell_width)
            box.include(centre + std::remainder(degrees.x[i] - centre, 360), degrees.y[i]);
    }
    if (box.empty()) return box;
    const double margin = 1.5 / probes_across;
    const Extent turn = whole_turn_about(centre, std::max(box.south - margin * box.height(), -89.9),
                                         std::min(box.north + margin * box.height(), 89.9));
    box = {std::max(box.west - margin * box.width(), turn.west), turn.south,
           std::min(box.east + margin * box.width(), turn.east), turn.north};
    for (const double pole : {-90, 90}) {
        std::array x{centre};
        std::array y{pole};
        to_map.apply(x, y);
        if (extent.contains(x[0], y[0]))
            box = whole_turn_about(centre, std::min(box.south, pole), std::max(box.north, pole));
    }
    return box;
}

}  // namespace

DegreeBox::DegreeBox(const MapSpace& space, const Extent& extent) : to_map_(Crs::longitude_latitude(), space.crs) {
    if (space.world_meridian) {
        degrees_ = whole_turn_about(*space.world_meridian, -90, 90);
    } else if (space.metres_per_unit > 0) {
        degrees_ = degrees_over(space, to_map_, within_reach(space, extent));
    }
}

Path DegreeBox::densified(const Path& path) const {
    const double step = degrees_.longer_side() / steps_across;
    Path dense{.closed = path.closed};
    const auto add = [&](double x, double y) {
        dense.x.push_back(x);
        dense.y.push_back(y);
    };
    for (std::size_t i = 0; i < path.x.size(); ++i) {
        add(path.x[i], path.y[i]);
        if (i + 1 == path.x.size() && !path.closed) break;
        const std::size_t next = (i + 1) % path.x.size();
        const double east = path.x[next] - path.x[i];
        const double north = path.y[next] - path.y[i];
        const bool is_flat = std::abs(east) > std::abs(north);
        const double start = is_flat ? path.x[i] : path.y[i];
        const double length = is_flat ? east : north;
        const double direction = length > 0 ? 1 : -1;
        for (auto k = static_cast<std::int64_t>(std::floor(direction * start / step)) + 1;
             k * step < direction * (start + length); ++k) {
            const double share = (direction * k * step - start) / length;
            add(path.x[i] + share * east, path.y[i] + share * north);
        }
    }
    if (path.closed && !path.x.empty()) add(path.x.front(), path.y.front());
    return dense;
}

Path DegreeBox::projected(Path path) const {
    to_map_.apply(path.x, path.y);
    return path;
}

Path DegreeBox::edge() const {
    const auto& [west, south, east, north] = degrees_;
    return projected(densified({{west, east, east, west}, {south, south, north, north}, true}));
}

}  // namespace bsps
