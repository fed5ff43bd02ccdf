#pragma once

#include "core/io/gdal.h"

namespace bsps {

/// A NetCDF variable that GDAL has opened, placed as the CF conventions mean it. GDAL takes the last two dimensions for
/// y and x whatever they are, and takes their steps to be even. Any other raster is returned as it is.
/// `variable` may have its groups before it. Throws InputError if the grid is uneven or curvilinear, or is rotated
/// about a pole that the file does not give.
gdal::Dataset placed_by_its_axes(gdal::Dataset opened, const std::string& source, const std::string& variable,
                                 const std::string& shown);

/// A raster's CRS, or empty. GDAL overlooks a rotated pole unless the file also gives the figure of the Earth.
std::string wkt_of_raster(GDALDatasetH raster);

}  // namespace bsps
