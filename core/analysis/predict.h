#pragma once

#include <optional>

#include "core/analysis/sheet.h"
#include "core/io/files.h"
#include "core/project/result_table.h"

namespace bsps {

/// Predicts every row of a table, which is read as `read_new_rows` says.
Cells predict_table(const Run& run, const Table& table, const Recipe& given = {}, const Job& job = {});

/// The same, written in the form of a point export. With `when`, each row is predicted on its dates. Returns the
/// warnings.
Notices predict_points(const Run& run, const Table& table, const Recipe& given, const StagedFile& file,
                       const Extras& extras = {}, const Job& job = {}, const When& when = {});

/// Cells far from the data are left empty, unless the layout has the grid of a raster while there are input rasters.
Cut cut_for(const Run& run, const RasterInputs& inputs, const RasterLayout& layout);
/// Throws InputError, which says why no cell has a prediction.
[[noreturn]] void refuse_empty_map(const RasterLayout& layout, const Cut& cut);

/// Predicts the cells of the layout that all inputs cover, and writes a GeoTIFF and its style, or a NetCDF. Returns the
/// warnings.
Notices predict_raster(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, const StagedFile& file,
                       const Extras& extras = {}, const Job& job = {});

}  // namespace bsps
