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
    Clip clip = Clip::automatic;

    bool operator==(const RasterLayout&) const = default;
};

/// The cells that a layout asks for.
struct Sheet {
    Crs crs;
    Grid grid;
    std::shared_ptr<const Shapes> outline;
    std::optional<Boundary> boundary;

    Sheet(const Run& run, const RasterLayout& layout);

    /// That of the run's maps, with this sheet's boundary, and with the coast over all its cells.
    std::shared_ptr<const Footprint> footprint(const Run& run) const;
    /// Keeps the reader to the boundary or, with none, cuts it as the maps are cut. Returns the warnings.
    Notices confine(CellReader& reader, const Run& run, Cut cut) const;

    /// Makes the bands of some results.
    using Columns = std::function<std::vector<OutputColumn>(const Results&)>;

    /// Writes a band for each of the `columns`, whose names come from `example`, for the reader's dates. Returns a
    /// sample of the first band's values, which is empty if no cell has one.
    std::vector<float> write(const StagedFile& file, CellReader& reader, const Columns& columns, const Results& example,
                             std::optional<double> threshold, const Job& job) const;
    Notices warnings() const { return boundary ? boundary->warnings() : Notices(); }
};

}  // namespace bsps
