#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/geo/crs.h"
#include "core/geo/grid.h"

namespace bsps {

/// The polygons of a vector file, to clip a raster to.
class Boundary {
public:
    /// Of one layer or else of all, in the system `crs`. `data` is where the points lie in that system, which settles
    /// the extent's side of the antimeridian. Throws InputError if the file holds no polygons.
    Boundary(const std::string& path, const std::string& layer, const Crs& crs, const Extent& data);

    const Extent& extent() const { return extent_; }
    const Notices& warnings() const { return warnings_; }
    /// Not zero for each cell of the tile whose centre lies inside a polygon.
    std::vector<std::uint8_t> mask(const Grid& grid, const Tile& tile) const;

private:
    Extent extent_;
    Notices warnings_;
    bool periodic_;
    std::vector<std::shared_ptr<void>> polygons_;  ///< GDAL's, one for each feature.
};

}  // namespace bsps
