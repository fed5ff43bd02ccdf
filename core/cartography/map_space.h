#pragma once

#include <optional>
#include <vector>

#include "core/project/run.h"

namespace bsps {

class Footprint;

/// A dataset's rows as they lie on the map. Longitude and latitude are projected; other systems are drawn as they are.
struct MapSpace {
    Crs crs;
    Crs data_crs;
    std::vector<double> x;
    std::vector<double> y;
    std::vector<Path> outline;  ///< Of the study area, if it has one.
    Extent extent;              ///< Never empty, and never without area.
    /// Ground metres in one map unit at the centre; zero on a plain plane.
    double metres_per_unit = 0;
    /// Degrees clockwise from straight up to true north at the centre.
    double north = 0;
    std::optional<double> world_meridian;        ///< The central one, if the projection is of the whole world.
    std::shared_ptr<const Footprint> footprint;  ///< Of a run's surfaces. Null for a dataset alone.

    /// The extent holds the boundary or, with none, leaves room for a surface that goes `reach` beyond the rows, in the
    /// units of their places.
    static MapSpace of(const Dataset& data, const Shapes* boundary = nullptr, double reach = 0);
    static MapSpace of(const Run& run);

    /// The same projection over another extent, with no rows.
    MapSpace showing(const Extent& other) const;
    /// Of the extent's longer side; zero on a plain plane.
    double metres_across() const { return extent.longer_side() * metres_per_unit; }
    /// A distance between places, in map units.
    double map_units(double length) const { return metres_per_unit > 0 ? length / metres_per_unit : length; }
    /// The row nearest to a point, if one is within `radius`.
    std::optional<std::size_t> nearest(double at_x, double at_y, double radius) const;

private:
    std::size_t bucket(double at_x, double at_y) const;

    // Rows sorted into square buckets, so that a hover looks at only a few.
    std::size_t side_ = 1;
    std::vector<std::uint32_t> bucket_starts_;
    std::vector<std::uint32_t> rows_by_bucket_;
};

}  // namespace bsps
