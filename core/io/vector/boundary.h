#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/geo/crs.h"
#include "core/geo/grid.h"
#include "core/io/vector/shapes.h"

namespace bsps {

/// The rings of the polygons, in the system `crs`. `data` is where the points lie in that system, which settles their
/// side of the antimeridian. Throws InputError if there are none.
std::vector<Path> rings_in(Shapes shapes, const Crs& crs, const Extent& data, Notices& warnings);

/// The rings of one polygon or multipolygon.
class Rings {
public:
    explicit Rings(const std::vector<Path>& rings);
    /// By the even-odd rule. A point on an edge that two polygons share lies in just one.
    bool contain(double x, double y) const;

private:
    std::vector<std::shared_ptr<const void>> rings_;  ///< GDAL's.
};

/// Polygons to clip a raster to.
class Boundary {
public:
    /// See rings_in.
    Boundary(const Shapes& shapes, const Crs& crs, const Extent& data);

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
