#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/geo/crs.h"
#include "core/io/table.h"

namespace bsps {

/// Reads a shapefile, GeoPackage or GeoJSON into `table`, whose path and options are set. `source` is the path for
/// GDAL. A line or polygon gives a point on it.
void read_features(const std::string& source, Table& table, const Job& job);

/// Reads a sheet of a workbook, by the same rules as a text table.
void read_workbook(const std::string& source, Table& table, const Job& job);

/// If a text column holds WKT geometry, adds its coordinates as the table's geometry.
void add_wkt_geometry(Table& table);

struct Path {
    std::vector<double> x;
    std::vector<double> y;
    bool closed = false;  ///< A ring of a polygon. Holes are rings too: inside means within an odd number of them.
    std::size_t feature = 0;
};

struct Shapes {
    Crs crs;
    std::vector<Path> paths;
};

/// The outlines of all layers of a vector file, in the first layer's system. A point is a path of length one.
Shapes read_shapes(const std::string& path);

}  // namespace bsps
