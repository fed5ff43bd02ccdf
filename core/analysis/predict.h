#pragma once

#include <optional>

#include "core/analysis/cells.h"
#include "core/io/files.h"

namespace bsps {

/// Predicts every row of a table, which is read as `read_new_rows` says.
Cells predict_table(const Run& run, const Table& table, const Recipe& given = {}, const Job& job = {});

/// The same, written in the form of a point export. Returns the warnings.
Notices predict_points(const Run& run, const Table& table, const Recipe& given, const StagedFile& file,
                       std::optional<double> threshold = {}, const Job& job = {});

/// Predicts every cell of the raster `grid_source` that all inputs cover, and writes a GeoTIFF and its style.
/// Returns the warnings.
Notices predict_raster(const Run& run, const RasterInputs& inputs, const std::string& grid_source,
                       const StagedFile& file, std::optional<double> threshold = {}, const Job& job = {});

}  // namespace bsps
