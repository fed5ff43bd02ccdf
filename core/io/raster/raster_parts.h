#pragma once

#include <memory>
#include <string>
#include <vector>

namespace bsps {

/// Whether the extension is one that only rasters have. This reads nothing.
bool has_raster_extension(const std::string& path);
/// By that or, where the extension leaves it open, by what the file holds. Never throws InputError.
bool is_raster_file(const std::string& path);
/// The rasters in a folder, by name.
std::vector<std::string> rasters_in(const std::string& folder);
/// The first of those, or the path itself if it is no folder.
std::string first_file_in(const std::string& path);

/// One of the rasters that a file holds: a member of a zip, a variable of NetCDF or a table of a GeoPackage.
struct RasterPart {
    std::string name;               ///< Empty if the file is a plain raster.
    std::shared_ptr<void> dataset;  ///< GDAL's.
};

/// Those that have a place on the map, or the one that `layer` names. Throws InputError if there is none, or if one is
/// cut short.
std::vector<RasterPart> open_raster_parts(const std::string& path, const std::string& layer);

}  // namespace bsps
