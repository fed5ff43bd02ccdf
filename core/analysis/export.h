#pragma once

#include <optional>
#include <string>

#include "core/analysis/cells.h"
#include "core/io/files.h"

/// Each function writes into a staged file, which the caller commits once all its outputs are written.
namespace bsps {

/// The cells of a weight raster. By default they cover the data, about 800 to the longer side.
struct RasterLayout {
    std::optional<double> cell;
    std::optional<Extent> extent;
    std::string like;            ///< A raster whose grid and CRS to take.
    std::string boundary;        ///< Polygons to clip to. Cells inside them are filled even far from the data.
    std::string boundary_layer;  ///< All, if it is empty.
};

Notices export_points(const Run& run, const StagedFile& file, std::optional<double> threshold = {},
                      const Job& job = {});

/// The intercept, the weights, their sds and the shares as one GeoTIFF, with a QGIS style beside it.
Notices export_weights(const Run& run, const StagedFile& file, const RasterLayout& layout = {}, const Job& job = {});

/// The monitored quantities of every chain. Throws InputError for a quick fit.
void export_draws(const Run& run, const StagedFile& file, const Job& job = {});

/// As `check_output`, for an export and the files that go beside it: a shapefile's other parts, or a raster's style.
void check_export(const std::string& path, bool overwrite, const std::vector<std::string>& inputs);

}  // namespace bsps
