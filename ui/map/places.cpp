#include "ui/map/places.h"

#include <numbers>

#include "core/io/reader.h"
#include "ui/base/text.h"
#include "ui/widgets/resources.h"

namespace bsps::ui {
namespace {

// The bundled lines are generalised, and would mislead on a map of fewer metres than these.
constexpr double smallest_with_outlines = 100'000;
constexpr double smallest_with_rivers = 30'000;
constexpr double metres_per_degree = 111'000;
constexpr std::size_t most_places = 20'000;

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

    Shapes part_of(const Shapes& world) const {
        Shapes part{.crs = world.crs};
        std::ranges::copy_if(world.paths, std::back_inserter(part.paths), [this](const Path& path) {
            return std::ranges::any_of(indices(path.x.size()),
                                       [&](std::size_t i) { return holds(path.x[i], path.y[i]); });
        });
        return part;
    }

private:
    double longitude_;
    double latitude_;
    double radius_;
};

std::vector<Place> places_near(const MapSpace& space, const Vicinity& vicinity, double metres) {
    static const Table world = read_table(bundled_file("context/places.csv.gz").toStdString(), {.encoding = "UTF-8"});
    const Column& names = world.column("name");
    const std::vector<double>& kinds = world.column("kind").numbers;
    const std::vector<double>& spans = world.column("span").numbers;
    std::vector<double> x = world.column("longitude").numbers;
    std::vector<double> y = world.column("latitude").numbers;
    Rows rows = indices(world.rows());
    std::erase_if(rows, [&](std::size_t row) {
        return !vicinity.holds(x[row], y[row]) ||
               (static_cast<Place::Kind>(kinds[row]) == Place::Kind::river && metres < smallest_with_rivers);
    });
    x = select(x, rows);
    y = select(y, rows);
    Transform(Crs::longitude_latitude(), space.crs).apply(x, y);
    std::vector<Place> places;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const auto kind = static_cast<Place::Kind>(kinds[rows[k]]);
        const bool room = places.size() < most_places || kind != Place::Kind::town || space.extent.contains(x[k], y[k]);
        if (room && !std::isnan(x[k]))
            places.push_back({kind, qs(names.text(rows[k])), {x[k], y[k]}, space.map_units(1000 * spans[rows[k]])});
    }
    return places;
}

}  // namespace

std::vector<QPolygonF> lines_of(const Shapes& shapes, const MapSpace& space, const Extent& keep, double longest_step) {
    const Transform transform(shapes.crs, space.crs);
    std::vector<QPolygonF> lines;
    for (Path path : shapes.paths) {
        transform.apply(path.x, path.y);
        bool broken = true;
        for (std::size_t i = 0; i < path.x.size(); ++i) {
            const QPointF point(path.x[i], path.y[i]);
            const bool kept = keep.contains(point.x(), point.y());
            if (kept && (broken || (point - lines.back().back()).manhattanLength() > longest_step))
                lines.emplace_back();
            if (kept) lines.back().append(point);
            broken = !kept;
        }
    }
    return lines;
}

Surroundings Surroundings::of(const MapSpace& space) {
    if (!space.crs.on_earth || !(space.metres_per_unit > 0)) return {};
    const Vicinity vicinity(space);
    const double metres = space.extent.longer_side() * space.metres_per_unit;
    const auto near = [&](const Shapes& world) {
        std::vector<QPolygonF> lines = lines_of(
            vicinity.part_of(world), space, space.extent.grown(3 * space.extent.longer_side()), space.map_units(2e6));
        std::erase_if(lines, [](const QPolygonF& line) { return line.size() < 2; });
        return lines;
    };
    Surroundings result{.places = places_near(space, vicinity, metres)};
    if (metres > smallest_with_outlines) {
        static const Shapes world = read_shapes(bundled_file("context/outlines.zip").toStdString());
        result.outlines = near(world);
    }
    if (metres > smallest_with_rivers) {
        static const Shapes world = read_shapes(bundled_file("context/rivers.zip").toStdString());
        result.rivers = near(world);
    }
    return result;
}

}  // namespace bsps::ui
