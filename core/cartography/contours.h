#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/io/vector/shapes.h"

/// Contours by marching squares over the centres of cells. GDAL's own stop at the corners of empty cells, and so cannot
/// follow an edge that is finer than the grid.
namespace bsps {

/// Where a surface ends between the centre of a cell that has a value and that of a neighbour without one.
class SurfaceEdge {
public:
    /// Tells which points lie on the surface.
    using Test = std::function<std::vector<std::uint8_t>(std::vector<double>, std::vector<double>)>;

    /// Always half way.
    SurfaceEdge() = default;
    /// Found by bisection. A neighbour that passes the test, as at a gap in a raster, gives half way.
    SurfaceEdge(const Grid& grid, std::span<const float> values, const Test& covers);

    /// The share of the way from the cell with the value, on a link that contours.cpp numbers.
    double share(std::size_t link) const;

private:
    std::unordered_map<std::size_t, float> shares_;
};

/// Values on a grid, missing off the surface.
struct GridValues {
    const Grid& grid;
    std::span<const float> values;
    const SurfaceEdge& edge;
};

/// What lies at or above a level.
struct Contour {
    std::vector<Path> rings;  ///< Closed along the surface's edge, and filled by the even-odd rule.
    std::vector<Path> lines;  ///< Their parts that run at the level, and not along that edge.
};

/// At minus infinity its rings are the surface's edge.
Contour contour_at(const GridValues& surface, double level);

/// The rings of valid polygons around what lies from `low` to below `high`. Either may be infinite.
std::vector<Path> rings_between(const GridValues& surface, double low, double high);

/// Each cell's mean over a square of this many cells a side, which need not be whole. Missing cells stay so, and count
/// for nothing. A side of 2 gives the weights 1, 2, 1. Over steps of that side, it is their bilinear interpolation.
std::vector<float> smoothed(const Grid& grid, const std::vector<float>& values, double side = 2);

}  // namespace bsps
