#pragma once

#include "core/io/gdal.h"
#include "core/io/raster/raster_writer.h"

namespace bsps {

/// An empty, tiled Float32 GeoTIFF at `path`, with its place and its bands' metadata. Failures name `file`.
gdal::Dataset create_geotiff(const std::string& path, const StagedFile& file, const Grid& grid, const Crs& crs,
                             const std::vector<OutputColumn>& bands, bool compressed);

}  // namespace bsps
