#pragma once

#include <algorithm>
#include <span>

#include "core/base/numeric.h"

namespace bsps {

/// A rectangle in map coordinates. The default is empty.
struct Extent {
    double west = infinity;
    double south = infinity;
    double east = -infinity;
    double north = -infinity;

    /// Of the points that are not missing.
    static Extent of(std::span<const double> x, std::span<const double> y);

    bool empty() const { return !(east >= west && north >= south); }
    double width() const { return east - west; }
    double height() const { return north - south; }
    double longer_side() const { return std::max(width(), height()); }
    bool contains(double x, double y) const { return x >= west && x <= east && y >= south && y <= north; }
    void include(double x, double y);
    Extent grown(double margin) const { return {west - margin, south - margin, east + margin, north + margin}; }
    /// Empty if there is none.
    Extent overlap(const Extent& other) const {
        return {std::max(west, other.west), std::max(south, other.south), std::min(east, other.east),
                std::min(north, other.north)};
    }
    bool operator==(const Extent&) const = default;
};

/// A rectangle of cells.
struct Tile {
    std::size_t column = 0;
    std::size_t row = 0;
    std::size_t columns = 0;
    std::size_t rows = 0;

    std::size_t size() const { return columns * rows; }
};

/// A north-up raster's cells, counted from the north-west corner.
struct Grid {
    static constexpr std::size_t tile_side = 256;

    double west = 0;
    double north = 0;
    double cell_width = 1;
    double cell_height = 1;
    std::size_t columns = 0;
    std::size_t rows = 0;

    /// Square cells over an extent. Throws InputError if they would be more than the limit.
    static Grid covering(const Extent& extent, double cell);

    double x(std::size_t column) const { return west + (column + 0.5) * cell_width; }
    double y(std::size_t row) const { return north - (row + 0.5) * cell_height; }
    Extent extent() const { return {west, north - rows * cell_height, west + columns * cell_width, north}; }
    Tile whole() const { return {0, 0, columns, rows}; }
    std::vector<Tile> tiles() const;
    /// The centres of a tile's cells, row by row.
    void centres(const Tile& tile, std::vector<double>& xs, std::vector<double>& ys) const;
};

/// Shifts longitudes by whole turns so that they lie in one unbroken stretch, even across the antimeridian.
void unwrap_longitudes(std::span<double> longitudes);

}  // namespace bsps
