#pragma once

#include <optional>

#include "core/analysis/cells.h"
#include "core/io/vector/boundary.h"
#include "core/io/vector/point_writer.h"

namespace bsps {

/// The cells of a raster to be written. By default they cover the data, about 800 to the longer side.
struct RasterLayout {
    std::optional<double> cell;
    std::optional<Extent> extent;
    std::string like;            ///< A raster whose grid and CRS to take.
    std::string boundary;        ///< Polygons to fill, in the place of the study area.
    std::string boundary_layer;  ///< All, if it is empty.

    bool operator==(const RasterLayout&) const = default;
};

/// The cells that a layout asks for.
struct Sheet {
    Crs crs;
    Grid grid;
    std::optional<Boundary> boundary;

    Sheet(const Run& run, const RasterLayout& layout);

    /// Writes a band for each of the `columns`, whose names come from `example`. Cells outside the boundary are left
    /// empty; with none, and `near_only`, so are those far from the data. Returns whether any cell has a value.
    bool write(const StagedFile& file, CellReader& reader, bool near_only,
               const std::function<std::vector<OutputColumn>(const Results&)>& columns, const Results& example,
               const Job& job) const;
    Notices warnings() const { return boundary ? boundary->warnings() : Notices(); }
};

}  // namespace bsps
