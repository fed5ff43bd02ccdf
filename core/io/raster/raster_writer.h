#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/geo/crs.h"
#include "core/io/files.h"
#include "core/io/vector/point_writer.h"

namespace bsps {

inline constexpr float raster_nodata = -9999;

/// Gives a tile's cells, band after band and row after row. Missing cells become nodata.
using TileWork = std::function<std::vector<float>()>;
/// Reads what a tile needs. That takes one thread, so it is done beside the work on the tile before.
using TileSource = std::function<TileWork(const Tile&)>;

/// Writes a Float32 cloud-optimised GeoTIFF one tile at a time, so that memory does not grow with the grid.
void write_raster(const StagedFile& file, const Grid& grid, const Crs& crs, const std::vector<OutputColumn>& bands,
                  const TileSource& source, const Job& job);

}  // namespace bsps
