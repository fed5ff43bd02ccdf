#pragma once

#include <QWidget>

#include <functional>

#include "core/analysis/preview.h"

namespace bsps::ui {

/// The change that gives settings a number of background points, and the rasters and boundary to draw them in. Null if
/// it is cancelled.
std::function<void(Settings&)> ask_background(QWidget* parent, const Preview& preview);

}  // namespace bsps::ui
