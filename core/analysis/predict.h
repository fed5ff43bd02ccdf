#pragma once

#include <optional>

#include "core/analysis/cells.h"
#include "core/io/files.h"

namespace bsps {

/// How to read a table of new points. What is left empty is as in the run or, failing that, is detected.
struct NewPoints {
    std::string x;
    std::string y;
    std::string crs;
    std::vector<CandidateSpec> candidates;
    RasterPaths covariates;
};

/// Predicts every row of a table, matching columns by name. Coordinates stay in the table's own CRS.
Cells predict_table(const Run& run, const Table& table, const NewPoints& options = {}, const Job& job = {});

/// The same, written in the form of a point export. Returns the warnings.
Notices predict_points(const Run& run, const Table& table, const NewPoints& options, const StagedFile& file,
                       std::optional<double> threshold = {}, const Job& job = {});

/// Predicts every cell of the raster `grid_path` that all inputs cover, and writes a GeoTIFF and its style.
/// Returns the warnings.
Notices predict_raster(const Run& run, const RasterInputs& inputs, const std::string& grid_path, const StagedFile& file,
                       std::optional<double> threshold = {}, const Job& job = {});

}  // namespace bsps
