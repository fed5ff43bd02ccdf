#pragma once

#include <string>

#include "core/base/job.h"
#include "core/io/table.h"

namespace bsps {

/// Reads a shapefile, GeoPackage or GeoJSON into `table`, whose path and options are set. `source` is the path for
/// GDAL. A line or polygon gives a point on it.
void read_features(const std::string& source, Table& table, const Job& job);

/// Reads a sheet of a workbook, by the same rules as a text table.
void read_workbook(const std::string& source, Table& table, const Job& job);

/// If a text column holds WKT geometry, adds its coordinates as the table's geometry.
void add_wkt_geometry(Table& table);

}  // namespace bsps
