#pragma once

#include <QPolygonF>
#include <QString>

#include "core/cartography/map_space.h"
#include "core/io/vector/shapes.h"

namespace bsps::ui {

/// A name on the map.
struct Place {
    enum class Kind : std::uint8_t { area, town, region, river };

    Kind kind = Kind::town;
    QString name;
    QPointF at;
    double span = 0;  ///< Of a region or area, in map units.
};

/// What the bundled data have around a map, in its coordinates. Lines that are too coarse for its scale are left out.
struct Surroundings {
    std::vector<QPolygonF> outlines;
    std::vector<QPolygonF> rivers;
    std::vector<Place> places;  ///< Within each kind, the more important come first.

    static Surroundings of(const MapSpace& space);
};

/// Breaks a path where it leaves `keep`, so that no line jumps across the map at the edge of a projection.
std::vector<QPolygonF> lines_of(const Shapes& shapes, const MapSpace& space, const Extent& keep,
                                double longest_step = infinity);

}  // namespace bsps::ui
