#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/geo/crs.h"
#include "core/geo/grid.h"

namespace bsps {

/// The polygons of a vector file, to clip a raster to.
class Boundary {
public:
    /// In the system `crs`. Throws InputError if the file holds no polygons.
    Boundary(const std::string& path, const Crs& crs);

    const Extent& extent() const { return extent_; }
    /// Not zero for each cell of the tile whose centre lies inside a polygon.
    std::vector<std::uint8_t> mask(const Grid& grid, const Tile& tile) const;

private:
    Extent extent_;
    std::vector<std::shared_ptr<void>> polygons_;  ///< GDAL's, one for each feature.
};

}  // namespace bsps
