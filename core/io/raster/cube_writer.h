#pragma once

#include "core/io/date_axis.h"
#include "core/io/raster/raster_writer.h"

namespace bsps {

/// The slices of a cube that is to be written.
struct CubeDates {
    DateAxis axis;
    std::vector<double> dates;  ///< Empty for a single slice without a date.
    /// "sum" or "mean" if there is one slice for all those dates together. Else empty, and each has its own.
    std::string statistic;

    std::size_t slices() const { return dates.empty() || !statistic.empty() ? 1 : dates.size(); }
};

/// Gives the cells of a tile in one slice, as TileWork does.
using SliceSource = std::function<std::vector<float>(std::size_t slice, const Tile&, const Job&)>;

/// Both write one tile of one slice at a time, so that memory grows with neither the grid nor the dates.
/// A NetCDF under the CF conventions, with the dimensions time, y and x, and a variable for each band.
void write_netcdf(const StagedFile& file, const Grid& grid, const Crs& crs, const CubeDates& dates,
                  const std::vector<OutputColumn>& bands, const SliceSource& source, const Job& job);
/// A GeoTIFF of the first band alone, with a band for each slice that is described by its date.
void write_dated_bands(const StagedFile& file, const Grid& grid, const Crs& crs, const CubeDates& dates,
                       const OutputColumn& band, const SliceSource& source, const Job& job);

}  // namespace bsps
