#pragma once

#include "ui/map/tiles.h"

namespace bsps::ui {

/// A tile server that the user has switched on. This is the program's only use of the network.
struct WebTiles {
    QString address;  ///< With {z}, {x} and {y}. Empty for none.
    QString credit;

    /// Why the address cannot serve; empty if it can.
    QString fault() const;

    /// Waits for the server, so call it on a worker. It asks for two tiles at a time, and for none that is fresh in
    /// the cache. At a first failure it asks for no more, and returns why.
    QString read(const std::vector<TileAddress>& wanted, const TileSink& take, const Job& job) const;

    bool operator==(const WebTiles&) const = default;
};

}  // namespace bsps::ui
