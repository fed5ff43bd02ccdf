#pragma once

#include "core/cartography/ground.h"

namespace bsps {

/// A name on the map.
struct Place {
    enum class Kind : std::uint8_t { area, town, region, river, water, sample, contour };

    Kind kind = Kind::town;
    std::string name;
    double x = 0;
    double y = 0;
    double span = 0;  ///< Of a region, an area or open water, in map units.
};

/// What the bundled data have around a map, in its coordinates.
struct Surroundings {
    Ground ground;
    std::vector<Place> places;  ///< Within each kind, the more important come first.

    static Surroundings of(const MapSpace& space);
};

/// The town by which a reader would best know a point: a large one may lie farther off than a small one. Null if none
/// is within an eighth of the map's longer side, and within 500 km.
const Place* town_near(const std::vector<Place>& places, const MapSpace& space, double x, double y);

/// The paths on the map. One is broken where it goes far astray, so that no line jumps across the map at the edge of a
/// projection.
std::vector<Path> lines_of(const Shapes& shapes, const MapSpace& space);

}  // namespace bsps
