#pragma once

#include <QImage>

#include "core/base/job.h"
#include "core/cartography/map_space.h"

namespace bsps::ui {

/// An image that lies square on the map.
struct Picture {
    QImage image;
    Extent extent;
};

struct TileAddress {
    int zoom = 0;
    int column = 0;
    int row = 0;

    auto operator<=>(const TileAddress&) const = default;
};

/// Takes the picture of the tile at this position among those that were wanted.
using TileSink = std::function<void(std::size_t, const QImage&)>;

/// Tiles in the web's scheme, from a file or a server.
struct TileSource {
    int least_zoom = 0;
    int most_zoom = 19;
    /// Gives the sink each tile that there is.
    std::function<void(const std::vector<TileAddress>&, const TileSink&)> read;
    std::string name;  ///< For messages.
};

/// Null unless the bytes are a PNG, JPEG or WebP picture of a tile's size.
QImage tile_image(QByteArray bytes);

/// The tiles under an extent, in the map's projection. The image is null if there are none, or the map is not of the
/// Earth. Throws InputError if even the coarsest are too many.
Picture tile_picture(const TileSource& source, const MapSpace& space, const Extent& extent);

}  // namespace bsps::ui
