#pragma once

#include <cstdint>
#include <vector>

#include "core/io/vector/shapes.h"

/// Plane geometry for drawing. It needs no valid polygons, unlike GEOS, which GDAL may also be built without.
namespace bsps {

/// The part of a ring inside a rectangle (Sutherland and Hodgman, 1974). Where the ring leaves and comes back, the
/// result runs along the rectangle's edge, so it fills rightly and its outline is not the ring's own.
Path ring_within(const Path& ring, const Extent& extent);

/// Adds the parts of a line that lie inside a rectangle (Liang and Barsky, 1984). A missing point breaks the line.
void add_lines_within(const Path& line, const Extent& extent, std::vector<Path>& parts);

/// Tests many points against polygons. A point is inside if it lies within an odd number of one feature's rings.
class RingIndex {
public:
    /// The rings of each feature must be together.
    explicit RingIndex(const std::vector<Path>& rings = {});

    bool empty() const { return strips_.empty(); }
    const Extent& extent() const { return extent_; }
    bool contains(double x, double y) const;

private:
    struct Edge {
        double x;  ///< At its southern end.
        double south;
        double north;
        double slope;  ///< Eastwards, by northing.
        std::size_t feature;
    };

    std::size_t strip_at(double y) const;

    Extent extent_;
    std::vector<Edge> edges_;
    std::vector<std::vector<std::uint32_t>> strips_;  ///< The edges in each horizontal strip, in order.
};

}  // namespace bsps
