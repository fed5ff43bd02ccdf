#pragma once

#include <QImage>
#include <QPolygonF>
#include <QStringList>

#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/cartography/map_space.h"

namespace bsps::ui {

/// Context for a map, in its coordinates: the bundled outlines and the user's own layers.
struct Basemap {
    struct Picture {
        QImage image;
        Extent extent;
    };

    std::vector<QPolygonF> outlines;
    std::vector<QPolygonF> overlays;  ///< One of a single point is drawn as a dot.
    std::vector<Picture> pictures;
    QStringList problems;  ///< With layers that could not be read.

    static Basemap load(const MapSpace& space, const std::vector<std::string>& overlays, const Job& job);
};

}  // namespace bsps::ui
