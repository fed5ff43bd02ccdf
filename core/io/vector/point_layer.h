#pragma once

#include "core/io/gdal.h"
#include "core/io/vector/point_writer.h"

namespace bsps {

/// Adds a point layer to a dataset of any vector format. The caller checks GDAL's errors.
Notices add_point_layer(GDALDatasetH dataset, const std::string& name, const OutputTable& table, const Job& job);

}  // namespace bsps
