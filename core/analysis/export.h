#pragma once

#include <optional>
#include <string>

#include "core/analysis/sheet.h"
#include "core/io/files.h"
#include "core/project/result_table.h"

/// Each function writes into a staged file, which the caller commits once all its outputs are written.
namespace bsps {

Notices export_points(const Run& run, const StagedFile& file, const Extras& extras = {}, const Job& job = {});

/// The intercept, the weights, their sds and shares, and the candidates' accuracy as one GeoTIFF, with a QGIS style
/// beside it. A `date` is for weights that follow the season, and a range stands for its middle.
Notices export_weights(const Run& run, const StagedFile& file, const RasterLayout& layout = {}, const Job& job = {},
                       const std::string& date = {});

/// The monitored quantities of every chain. Throws InputError for a quick fit.
void export_draws(const Run& run, const StagedFile& file, const Job& job = {});

/// As `check_output`, for an export and the files that go beside it: a shapefile's other parts, or a raster's style.
void check_export(const std::string& path, bool overwrite, const std::vector<std::string>& inputs);

}  // namespace bsps
