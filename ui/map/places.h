#pragma once

#include <QPointF>
#include <QString>

#include "core/cartography/ground.h"

namespace bsps::ui {

/// A name on the map.
struct Place {
    enum class Kind : std::uint8_t { area, town, region, river, sample, contour };

    Kind kind = Kind::town;
    QString name;
    QPointF at;
    double span = 0;  ///< Of a region or area, in map units.
};

/// What the bundled data have around a map, in its coordinates.
struct Surroundings {
    Ground ground;
    std::vector<Place> places;  ///< Within each kind, the more important come first.

    static Surroundings of(const MapSpace& space);
};

/// The paths on the map. One is broken where it goes far astray, so that no line jumps across the map at the edge of a
/// projection.
std::vector<Path> lines_of(const Shapes& shapes, const MapSpace& space);

}  // namespace bsps::ui
