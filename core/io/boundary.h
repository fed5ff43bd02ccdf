#pragma once

#include <string>
#include <vector>

#include "core/geo/grid.h"
#include "core/io/shapes.h"

namespace bsps {

/// The polygons of a vector file, to clip a raster to.
class Boundary {
public:
    /// In the system `crs`. Throws InputError if the file holds no polygons.
    Boundary(const std::string& path, const Crs& crs);

    Extent extent() const;
    /// Not zero for each cell of the tile whose centre lies inside a polygon.
    std::vector<std::uint8_t> mask(const Grid& grid, const Tile& tile) const;

private:
    std::vector<Path> rings_;
};

}  // namespace bsps
