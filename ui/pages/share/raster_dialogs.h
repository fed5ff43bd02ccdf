#pragma once

#include <QWidget>

#include <optional>

#include "core/analysis/export.h"

/// Each returns nothing if it is cancelled.
namespace bsps::ui {

/// The cell size and extent of a weight raster, or a raster or boundary to take them from.
std::optional<RasterLayout> ask_layout(QWidget* parent, const Run& run);

/// A raster for each candidate and covariate that a prediction over an area needs.
std::optional<RasterInputs> ask_raster_inputs(QWidget* parent, const Run& run);

}  // namespace bsps::ui
