#pragma once

#include <QStringList>

#include "core/cartography/places.h"
#include "core/project/project.h"
#include "ui/map/locator_map.h"
#include "ui/map/web_tiles.h"

namespace bsps::ui {

/// What the user wants under and over every map.
struct Backdrop {
    std::vector<std::string> overlays;
    KeptShapes kept;
    WebTiles web;
    std::string relief;

    static Backdrop of(const Project& project, const WebTiles& web = {}) {
        return {project.overlays, project.kept_shapes, web, project.relief};
    }
    bool has_tiles() const;
    bool operator==(const Backdrop&) const = default;
};

/// Context for a map, in its coordinates: the bundled data and the user's own layers.
struct Basemap {
    std::shared_ptr<const Surroundings> surroundings = std::make_shared<Surroundings>();
    std::shared_ptr<const LocatorMap> locator;  ///< Of the whole extent, if it needs one.
    std::vector<Path> overlays;                 ///< One of a single point is drawn as a dot.
    std::vector<Picture> tiles;
    std::vector<Picture> pictures;
    Picture relief;
    QStringList credits;   ///< For the tiles.
    QStringList problems;  ///< With layers that could not be read.

    /// All but the tiles.
    static Basemap load(const MapSpace& space, const Backdrop& backdrop, const Job& job);
    /// A copy with the tiles for one view. It may wait for a server.
    Basemap with_tiles(const MapSpace& space, const Backdrop& backdrop, const Extent& view, const Job& job) const;
    /// For all that is not the user's own.
    QString credit() const;
};

}  // namespace bsps::ui
