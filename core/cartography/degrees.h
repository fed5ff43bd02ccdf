#pragma once

#include "core/cartography/map_space.h"

namespace bsps {

/// The longitudes and latitudes that cover part of a map, and the way from them to its projection. Use one per thread.
class DegreeBox {
public:
    /// It covers the map's own extent, and as much of `extent` as a projection can hold.
    DegreeBox(const MapSpace& space, const Extent& extent);

    /// Empty if the map is not on the Earth. Its longitudes may pass 180.
    const Extent& degrees() const { return degrees_; }
    /// With points added, so that it still follows the path once it is projected. They lie at the same longitudes or
    /// latitudes on every path, so that neighbouring tiles meet exactly.
    Path densified(const Path& path) const;
    /// Points that have no place on the map become missing.
    Path projected(Path path) const;
    /// The box's own outline on the map.
    Path edge() const;

private:
    Transform to_map_;
    Extent degrees_;
};

}  // namespace bsps
