#pragma once

#include "core/io/gdal.h"

namespace bsps {

/// Why a layer cannot be opened, in sentences, or empty if it can. GDAL opens a File Geodatabase's table at its first
/// use, and one that it cannot open then passes for empty. So ask this first.
std::string why_unreadable(GDALDatasetH dataset, OGRLayerH layer, const std::string& shown);

}  // namespace bsps
