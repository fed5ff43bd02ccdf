#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/io/gdal.h"
#include "core/io/raster/raster_parts.h"

namespace bsps {

/// One band, with what its file says about its numbers. Use it while a gdal::Errors lives.
struct RasterBand {
    /// Those of a part that hold data. An alpha band is the others' mask.
    static std::vector<RasterBand> all_of(const RasterPart& part, bool one_of_several);

    /// A window as it is stored, shrunk to this size, and without the scale and offset. Cells that are masked, nodata
    /// or not finite are missing. Empty if it cannot be read.
    std::vector<double> read(const Tile& window, std::size_t columns, std::size_t rows) const;

    GDALRasterBandH handle = nullptr;
    GDALRasterBandH mask = nullptr;
    std::string name;
    std::map<double, std::string> classes;  ///< By code, if the band names them.
    std::vector<double> nodata;             ///< NetCDF can have several.
    double least_valid = -infinity;
    double most_valid = infinity;
    double scale = 1;
    double offset = 0;
    bool signed_bytes = false;
};

}  // namespace bsps
