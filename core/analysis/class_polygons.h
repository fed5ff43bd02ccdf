#pragma once

#include "core/analysis/sheet.h"
#include "core/io/files.h"

namespace bsps {

/// Throws UsageError unless the name is that of a GeoPackage, GeoJSON, a shapefile, FlatGeobuf or KML.
void check_polygon_format(const std::string& path);

/// Writes the prediction over a layout's cells as a polygon feature for each class that occurs, with the classes of
/// `view`. The inputs must ask for one date, or for a total or a mean. Returns the warnings.
Notices predict_classes(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, MapView view,
                        const StagedFile& file, const Job& job = {});

}  // namespace bsps
