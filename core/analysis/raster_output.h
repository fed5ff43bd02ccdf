#pragma once

#include "core/io/raster/raster_writer.h"
#include "core/io/vector/point_writer.h"
#include "core/project/run.h"
#include "core/project/view.h"

namespace bsps {

/// Columns of cells, laid band after band.
std::vector<float> band_values(const std::vector<OutputColumn>& columns, std::size_t cells);

/// A QGIS style beside a raster, which shows one band (from 1) in the colours of the window's map.
void write_style(const StagedFile& file, const Run& run, const MapView& view, std::size_t band,
                 std::span<const float> values);

/// Whether `write_style` wrote this file.
bool is_our_style(const std::string& path);

/// Throws UsageError unless the name ends in .tif or .tiff.
void check_raster_format(const std::string& path);

}  // namespace bsps
