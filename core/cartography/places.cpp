#include "core/cartography/places.h"

#include <numbers>

#include "core/cartography/waters.h"
#include "core/io/files.h"
#include "core/io/reader.h"

namespace bsps {
namespace {

constexpr double metres_per_degree = 111'000;
constexpr std::size_t most_places = 20'000;
constexpr std::size_t towns_of_the_world = 1000;
/// In metres. However wide the map, a place beyond this is not near a town.
constexpr double farthest_from_a_town = 500'000;

/// A rough test, in degrees, that spares projecting the whole world.
class Vicinity {
public:
    explicit Vicinity(const MapSpace& space)
        : longitude_((space.extent.west + space.extent.east) / 2),
          latitude_((space.extent.south + space.extent.north) / 2),
          radius_(3 * space.extent.longer_side() * space.metres_per_unit / metres_per_degree) {
        Transform(space.crs, Crs::longitude_latitude()).apply({&longitude_, 1}, {&latitude_, 1});
    }

    bool holds(double longitude, double latitude) const {
        return std::abs(latitude - latitude_) < radius_ &&
               std::abs(std::remainder(longitude - longitude_, 360)) * std::cos(latitude * std::numbers::pi / 180) <
                   radius_;
    }

private:
    double longitude_;
    double latitude_;
    double radius_;
};

std::vector<Place> places_near(const MapSpace& space, const Vicinity& vicinity, bool with_rivers) {
    static const Table world = read_table(bundled_path("context/places.csv.gz").string(), {.encoding = "UTF-8"});
    const Column& names = world.column("name");
    const std::vector<double>& kinds = world.column("kind").numbers;
    const std::vector<double>& spans = world.column("span").numbers;
    std::vector<double> x = world.column("longitude").numbers;
    std::vector<double> y = world.column("latitude").numbers;
    Rows rows = indices(world.rows());
    std::erase_if(rows, [&](std::size_t row) {
        return !vicinity.holds(x[row], y[row]) ||
               (static_cast<Place::Kind>(kinds[row]) == Place::Kind::river && !with_rivers);
    });
    x = select(x, rows);
    y = select(y, rows);
    Transform(Crs::longitude_latitude(), space.crs).apply(x, y);
    std::vector<Place> places;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const auto kind = static_cast<Place::Kind>(kinds[rows[k]]);
        // Towns help with the way around, but other names far from the data would only distract.
        const bool room =
            (kind == Place::Kind::town && places.size() < most_places) || space.extent.contains(x[k], y[k]);
        if (room && !std::isnan(x[k]))
            places.push_back(
                {kind, std::string(names.text(rows[k])), x[k], y[k], space.map_units(1000 * spans[rows[k]])});
    }
    return places;
}

}  // namespace

std::vector<Path> lines_of(const Shapes& shapes, const MapSpace& space) {
    const Transform transform(shapes.crs, space.crs);
    const Extent kept_within = space.extent.grown(100 * space.extent.longer_side());
    std::vector<Path> lines;
    for (Path path : shapes.paths) {
        transform.apply(path.x, path.y);
        bool broken = true;
        for (std::size_t i = 0; i < path.x.size(); ++i) {
            const bool kept = kept_within.contains(path.x[i], path.y[i]);
            if (kept && broken) lines.emplace_back();
            broken = !kept;
            if (!kept) continue;
            lines.back().x.push_back(path.x[i]);
            lines.back().y.push_back(path.y[i]);
        }
    }
    return lines;
}

const Place* town_near(const std::vector<Place>& places, const MapSpace& space, double x, double y) {
    const double side = space.extent.longer_side();
    const double reach = std::min(side / 8, space.map_units(farthest_from_a_town));
    std::pair<double, const Place*> best{infinity, nullptr};
    std::size_t rank = 0;
    for (const Place& place : places) {
        if (place.kind != Place::Kind::town || !space.extent.contains(place.x, place.y)) continue;
        const double gap = std::hypot(place.x - x, place.y - y);
        const double obscurity = (gap + side / 100) * std::pow(++rank, 0.25);
        if (gap < reach && obscurity < best.first) best = {obscurity, &place};
    }
    return best.second;
}

Surroundings Surroundings::of(const MapSpace& space) {
    if (!space.crs.on_earth || !(space.metres_per_unit > 0)) return {};
    Ground ground = Ground::of(space, space.extent.grown(2 * space.extent.longer_side()));
    // The coarse atlas has too few rivers for their names to lie beside them.
    const bool with_rivers = !ground.rivers.empty() && ground.detail != Detail::coarse;
    std::vector<Place> places = places_near(space, Vicinity(space), with_rivers);
    if (space.world_meridian) {
        // A reader knows the continents and the oceans.
        std::erase_if(places, [](const Place& place) { return place.kind != Place::Kind::town; });
        places.resize(std::min(places.size(), towns_of_the_world));
    } else {
        std::ranges::move(named_waters(space, ground), std::back_inserter(places));
    }
    return {std::move(ground), std::move(places)};
}

}  // namespace bsps
