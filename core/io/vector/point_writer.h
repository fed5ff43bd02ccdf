#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/job.h"
#include "core/geo/crs.h"
#include "core/io/files.h"
#include "core/io/vector/shapes.h"

namespace bsps {

/// A column to write. Exactly one of the two functions is set; a missing number or empty text is left blank.
struct OutputColumn {
    std::string name;
    std::function<double(std::size_t)> number;
    std::function<std::string(std::size_t)> text;
    std::string label;  ///< These four go into a raster's metadata.
    std::string units;
    std::string fixed;  ///< The covariates that have one value in all cells, with those values.
    std::string date;
    bool holds_codes = false;  ///< Whose average would mean nothing.
};

/// Rows to write, produced on demand.
struct OutputTable {
    std::size_t rows = 0;
    std::vector<OutputColumn> columns;
    Crs crs;
    std::span<const double> x;  ///< The geometry, for formats that have it.
    std::span<const double> y;
    std::vector<std::vector<Path>> outlines;  ///< By row, if the geometry is polygons instead.
    bool all_have_places = false;             ///< The points may then go to FlatGeobuf and KML too, as polygons may.
};

/// Throws UsageError unless the extension is that of CSV, xlsx, GeoPackage, GeoJSON or a shapefile.
void check_point_format(const std::string& path);

/// Writes by the target's extension. Returns notices of names that had to change.
Notices write_points(const StagedFile& file, const OutputTable& table, const Job& job = {});

/// A CSV cell that no spreadsheet will run as a formula: such text gets a leading apostrophe.
std::string csv_cell(std::string_view text);

}  // namespace bsps
