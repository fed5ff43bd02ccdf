#pragma once

#include <QWidget>

#include <optional>

#include "core/analysis/preview.h"

namespace bsps::ui {

/// The preview's settings with a number of background points, and the rasters and boundary to draw them in. Nothing if
/// it is cancelled.
std::optional<Settings> ask_background(QWidget* parent, const Preview& preview);

}  // namespace bsps::ui
